#include "evaluate/problem_study.hpp"

#include "evaluate/gamma_scan.hpp"
#include "evaluate/plan.hpp"
#include "evaluate/settled_penalties.hpp"
#include "network/heuristics.hpp"
#include "network/weighting.hpp"

namespace edgetune::detail {
namespace {

/// Where no limit binds, the factor by which gamma may leave the scale of the data.
constexpr double slack_reach = 3;

/// Evenly spread. The first is always among them, as it may be the one that the others copy.
Instances some_of(const Instances& all, int how_many) {
  Instances some;
  const int size = std::min(count(all), how_many);
  for (int k = 0; k < size; ++k) some.push_back(all[k * all.size() / size]);
  return some;
}

}  // namespace

ProblemSubject::ProblemSubject(InstanceSets& sets, const BoundWeights& groups, const Goal& goal,
                               bool symmetric, Context& context)
    : context(context),
      sharing(groups.sharing),
      sets_(sets),
      symmetric_(symmetric),
      uniform_{{Vector(sharing.group_of.size(), 1)}},
      iteration_work_(Whadmm::work(sharing, uniform_.penalties, *sets.validation[0])),
      validation_(sets.validation),
      tuning_(validation_),
      test_(sets.test) {
  const bool is_single = sets.split.validation_copies > 0;
  const bool is_one_solve = !is_single && validation_.size() == 1 && test_.empty();
  if (is_one_solve) return;
  if (!sets.problem.is_black_box() && sets.problem.may_have_limits()) {
    Instances all = validation_;
    all.insert(all.end(), sets.training.begin(), sets.training.end());
    is_slack_ = agree_unaided(method(uniform_, goal, Stream::tuning), all, context);
  }
  if (!is_single && validation_.size() == 1) return;
  const std::int64_t before = context.iterations;
  context.begin("finding the scale of the penalty");
  const bool counts_calls = goal.is_frugal && sets.problem.is_black_box();
  if (!is_single || sets.problem.is_black_box())
    uniform_.parameters.gamma = counts_calls ? guessed_gamma(goal) : scanned_gamma(uniform_, goal);
  if (sets.problem.is_black_box()) gradients_ = typical_gradients(goal);
  if (sets.warm_starter) divide_sequence(goal);
  if (is_single) {
    for (auto& copy : sets.made_up(sets.split.validation_copies, Reach::faithful,
                                   Stream::validation, gradients_))
      validation_.push_back(std::move(copy));
    has_copies_ = true;
    if (!counts_calls) uniform_.parameters.gamma = scanned_gamma(uniform_, goal);
  }
  if (sets.split.test_copies > 0) {
    test_ = sets.made_up(std::min(sets.split.test_copies, sets.split.most_tested), Reach::faithful,
                         Stream::summary, gradients_);
    if (test_.empty()) test_ = sets.validation;
  }
  is_scanned_ = true;
  if (counts_calls && !sets.warm_starter) {
    tuning_ = validation_ = some_of(validation_, Plan::frugal_instances);
    test_ = some_of(test_, 2 * Plan::frugal_instances);
    scan_iterations = context.iterations - before;
    return;
  }
  // Two parameters need few instances.
  const InstanceTrials first(method(uniform_, goal, Stream::tuning), {validation_[0]}, context);
  const int iterations = run_to_tolerance(first, 0, scan_limits(goal)).iterations;
  const Plan plan(context);
  const Budget& tuned_on =
      goal.budget > 0 ? plan.tuning_instances_for_budget : plan.tuning_instances;
  tuning_ = some_of(validation_, tuned_on.buys_pairs(iteration_work_ * iterations));
  scan_iterations = context.iterations - before;
}

ProblemSubject::ProblemSubject(const ProblemSubject& other, const BoundWeights& groups)
    : context(other.context),
      sharing(groups.sharing),
      sets_(other.sets_),
      symmetric_(other.symmetric_),
      has_copies_(other.has_copies_),
      is_slack_(other.is_slack_),
      is_scanned_(other.is_scanned_),
      uniform_{{Vector(sharing.group_of.size(), 1)}, other.uniform_.parameters},
      iteration_work_(Whadmm::work(sharing, uniform_.penalties, *other.validation_[0])),
      gradients_(other.gradients_),
      training_(other.training_),
      validation_(other.validation_),
      tuning_(other.tuning_),
      test_(other.test_),
      sequences_(other.sequences_) {}

std::vector<std::string> ProblemSubject::notes() const {
  std::vector<std::string> all = sets_.notes();
  if (is_slack_) {
    all.emplace_back(
        "no instance binds a shared limit, so rho is kept near the scale of the data; add "
        "instances that bind it, to tune for those");
  }
  return all;
}

Instances ProblemSubject::some_validation(int how_many) const {
  return some_of(validation_, how_many);
}

Method ProblemSubject::method(const Candidate& candidate, const Goal& goal, Stream use) const {
  return {sharing,
          candidate.penalties,
          candidate.parameters.gamma,
          candidate.parameters.theta,
          Losses(goal.loss, sharing.groups, context.random(Stream::losses)).branch(use),
          {goal.tolerance, goal.abs_tol, goal.budget == 0}};
}

Study ProblemSubject::study(const Goal& goal) const {
  const auto problems = [&](const Instances& instances, Sequence SequenceSets::*steps,
                            Stream use) -> Problems {
    if (instances.empty() && !sequences_) return nullptr;
    return [=, this](const Candidate& candidate) {
      std::unique_ptr<Trials> made;
      if (sequences_) {
        made = loop(*sequences_.*steps, candidate, goal, use);
      } else {
        made = std::make_unique<InstanceTrials>(method(candidate, goal, use), instances, context,
                                                candidate.adaptation);
      }
      if (goal.worst_case) made->cases = made->size;
      made->are_copies = has_copies_ && use != Stream::race;
      return made;
    };
  };
  return {
      .context = context,
      .traffic = traffic_of(sharing.groups),
      .goal = goal,
      .limits = limits(goal),
      .plan = {.first_guess =
                   [=, this](const Candidate& candidate) { return first_guess(candidate, goal); },
               .reach = is_slack_ ? slack_reach : TuningPlan().reach},
      .tuning = tuning_ == validation_ && !sequences_
                    ? nullptr
                    : problems(tuning_, &SequenceSets::tuning, Stream::tuning),
      .validation = problems(validation_, &SequenceSets::validation, Stream::validation),
      .test = problems(test_, &SequenceSets::test, Stream::race)};
}

RunLimits ProblemSubject::limits(const Goal& goal) const {
  return {goal.tolerance, 1000 * Plan(context).thousands_of_iterations.buys(iteration_work_),
          sets_.warm_starter ? 0 : InstanceSets::lookahead(goal), goal.budget};
}

RunLimits ProblemSubject::scan_limits(const Goal& goal) const {
  constexpr int frugal_run = 150;
  return goal.is_frugal ? RunLimits{goal.tolerance, frugal_run, 0, goal.budget} : limits(goal);
}

Parameters ProblemSubject::first_guess(const Candidate& candidate, const Goal& goal) const {
  const bool is_uniform = !candidate.adaptation && candidate.penalties.metrics.empty() &&
                          candidate.weights() == uniform_.weights();
  return {is_uniform && is_scanned_ ? uniform_.parameters.gamma : scanned_gamma(candidate, goal),
          goal.theta.value_or(0.5)};
}

std::optional<Penalties> ProblemSubject::self_tuned(Metric shape, const Goal& goal) {
  if (!problem().is_black_box() || context.effort() != Effort::low) return std::nullopt;
  const auto [known, is_new] = self_tuned_.try_emplace(shape = std::min(shape, Metric::matrix));
  if (is_new) {
    const Candidate start{uniform_.penalties,
                          {uniform_.parameters.gamma, goal.theta.value_or(usual_theta)}};
    known->second =
        settled_penalties(method(start, goal, Stream::training), shape,
                          some_of(sets_.training.empty() ? validation_ : sets_.training, 4),
                          {goal.tolerance, Plan::self_tuning_iterations}, context);
  }
  return known->second;
}

/// The geometric mean of the penalties that have tuned themselves, which spares a scan.
double ProblemSubject::guessed_gamma(const Goal& goal) {
  const auto tuned = self_tuned(problem().richest_metric(), goal);
  if (!tuned) return scanned_gamma(uniform_, goal);
  Vector logs;
  for (int k = 0; k < sharing.incidence_count(); ++k) {
    for (int c = 0; c < sharing.size_of(k); ++c)
      logs.push_back(std::log(tuned->weights[k] *
                              diagonal_entry(tuned->metric_of(sharing, k), sharing.size_of(k), c)));
  }
  return std::exp(mean(logs));
}

/// The scan needs only enough instances that not all of them are slack. A rule that adapts comes
/// with a gamma, and needs only look around that.
double ProblemSubject::scanned_gamma(const Candidate& candidate, const Goal& goal) const {
  const Instances scanned =
      some_of(validation_, Plan(context).scanned_instances.buys(iteration_work_));
  const Method at = method(candidate, goal, Stream::tuning);
  Scan scan{candidate.parameters.gamma, 2, std::sqrt(10)};
  if (!candidate.adaptation || is_slack_) {
    const bool has_data = !sets_.problem.is_black_box();
    const auto scale =
        penalty_scale({sharing, candidate.penalties}, has_data ? validation_ : scanned, context);
    if (is_slack_) return scale.value_or(1);
    scan = {scale.value_or(1), scale && !has_data ? 3 : 5};
  }
  if (sequences_) {
    return scan_gamma(*loop(sequences_->tuning, candidate, goal, Stream::tuning), scan,
                      goal.theta.value_or(0.5), scan_limits(goal));
  }
  InstanceTrials runs(at, scanned, context, candidate.adaptation);
  runs.are_copies = has_copies_;
  return scan_gamma(runs, scan, goal.theta.value_or(0.5), scan_limits(goal));
}

/// For each copy, the size of the nodes' gradients by its variable after a short run.
Vector ProblemSubject::typical_gradients(const Goal& goal) const {
  constexpr int short_run = 50;
  Vector gradients(sharing.copy_count());
  try {
    Whadmm whadmm(method(uniform_, goal, Stream::tuning), *validation_[0], context);
    for (int t = 0; t < short_run; ++t) {
      context.poll();
      whadmm.iterate();
    }
    for (int e = 0; e < sharing.entry_count(); ++e) {
      gradients[sharing.copy[e]] +=
          uniform_.parameters.gamma * (whadmm.state()[e] - whadmm.x()[sharing.copy[e]]);
    }
  } catch (const FailedStep&) {
    // Then no run will arrive, and the design will say so.
  }
  return gradients;
}

std::unique_ptr<SequenceTrials> ProblemSubject::loop(const Sequence& sequence,
                                                     const Candidate& candidate, const Goal& goal,
                                                     Stream use) const {
  return std::make_unique<SequenceTrials>(method(candidate, goal, use), sequence,
                                          sets_.warm_starter.value(), limits(goal).iterations,
                                          context, candidate.adaptation);
}

/// The rho for a cold start shows which steps are hard.
void ProblemSubject::divide_sequence(const Goal& goal) {
  const Sequence whole{validation_, sets_.split.validation, indices(count(validation_))};
  const Candidate plain = one_rho(goal);
  const Vector counts =
      measure(*loop(whole, plain, goal, Stream::tuning), plain.parameters, scan_limits(goal))
          .values();
  const bool has_test = !sets_.test_sequence.counted.empty();
  SequenceSets& dealt = sequences_.emplace(
      deal_steps(whole, counts, has_test ? Testing::elsewhere : Testing::held_back));
  for (Sequence* set : {&dealt.training, &dealt.tuning, &dealt.validation}) {
    if (goal.budget > 0)
      std::erase_if(set->counted, [&](int step) { return whole.is_first(step); });
  }
  if (has_test) dealt.test = sets_.test_sequence;
  dealt.test.counted.resize(std::min(count(dealt.test.counted), sets_.split.most_tested));
  uniform_.parameters.gamma = scanned_gamma(uniform_, goal);
}

Instances ProblemSubject::matching(const Candidate& candidate, const Goal& goal) {
  constexpr int few = 4;
  if (sequences_) return some_of(training(candidate, goal), few);
  return some_of(sets_.training.empty() ? validation_ : sets_.training, few);
}

Instances ProblemSubject::training(const Candidate& candidate, const Goal& goal) {
  if (sequences_) {
    const auto trials = loop(sequences_->training, candidate, goal, Stream::training);
    const Measurement found = measure(*trials, candidate.parameters, limits(goal));
    const Instances started = trials->started();
    Instances telling;
    for (int k = 0; k < count(started); ++k) {
      if (goal.budget > 0 || found.runs[k].iterations > 1) telling.push_back(started[k]);
    }
    // Where nothing moves, a start from zero still shows the curvature.
    return telling.empty() ? Instances{validation_[0]} : telling;
  }
  if (!training_.empty()) return training_;
  const int size = Plan(context).training_instances.buys_pairs(iteration_work_);
  training_ =
      sets_.made_up(size - count(sets_.training), Reach::wide, Stream::training, gradients_);
  training_.insert(training_.begin(), sets_.training.begin(), sets_.training.end());
  if (training_.empty()) training_ = validation_;
  return training_;
}

std::optional<Weighting> ProblemSubject::heuristic(Heuristic heuristic) const {
  if (heuristic == Heuristic::uniform) return Weighting{sharing.groups, uniform_.weights()};
  const ProblemData& problem = sets_.problem;
  if (!problem.network || problem.network->component_count() > 1 ||
      std::ranges::count(Heuristics::rivals_on(sharing.groups), heuristic) == 0)
    return std::nullopt;
  Weighting made = weights_on(problem, sharing.groups, heuristic, context);
  if (symmetric_) tie_members(sharing.groups, made.weights);
  return made;
}

}  // namespace edgetune::detail
