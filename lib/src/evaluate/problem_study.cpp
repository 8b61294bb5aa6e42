#include "evaluate/problem_study.hpp"

#include "evaluate/gamma_scan.hpp"
#include "network/heuristics.hpp"
#include "network/weighting.hpp"
#include "support/budget.hpp"

namespace edgetune::detail {
namespace {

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
  if (!is_single && validation_.size() == 1 && !sets.succession) return;
  const std::int64_t before = context.iterations;
  context.begin("finding the scale of the penalty");
  if (!is_single || sets.problem.is_black_box())
    uniform_.parameters.gamma = scanned_gamma(uniform_, goal);
  if (sets.problem.is_black_box()) gradients_ = typical_gradients(goal);
  if (sets.succession) {
    if (!sets.training.empty()) training_ = warmed(sets.training, goal);
    validation_ = warmed(validation_, goal);
    uniform_.parameters.gamma = scanned_gamma(uniform_, goal);
  }
  if (is_single) {
    for (auto& copy : sets.made_up(sets.split.validation_copies, Reach::faithful,
                                   Stream::validation, gradients_))
      validation_.push_back(std::move(copy));
    has_copies_ = true;
    uniform_.parameters.gamma = scanned_gamma(uniform_, goal);
  }
  if (sets.split.test_copies > 0) {
    test_ = sets.made_up(sets.split.test_copies, Reach::faithful, Stream::summary, gradients_);
    if (test_.empty()) test_ = sets.validation;
  }
  // Two parameters need few instances: an even number, for two threads.
  const InstanceTrials first(method(uniform_, goal, Stream::tuning), {validation_[0]}, context);
  const int iterations = run_to_tolerance(first, 0, scan_limits(goal)).iterations;
  tuning_ = some_of(validation_, 2 * affordable(1.5e8, iteration_work_ * iterations, 1, 3));
  is_scanned_ = true;
  scan_iterations = context.iterations - before;
}

ProblemSubject::ProblemSubject(const ProblemSubject& other, const BoundWeights& groups)
    : context(other.context),
      sharing(groups.sharing),
      sets_(other.sets_),
      symmetric_(other.symmetric_),
      has_copies_(other.has_copies_),
      is_scanned_(other.is_scanned_),
      uniform_{{Vector(sharing.group_of.size(), 1)}, other.uniform_.parameters},
      iteration_work_(Whadmm::work(sharing, uniform_.penalties, *other.validation_[0])),
      gradients_(other.gradients_),
      training_(other.training_),
      validation_(other.validation_),
      tuning_(other.tuning_),
      test_(other.test_) {}

Instances ProblemSubject::some_validation(int how_many) const {
  return some_of(validation_, how_many);
}

Method ProblemSubject::method(const Candidate& candidate, const Goal& goal, Stream use) const {
  return {sharing,
          candidate.penalties,
          candidate.parameters.gamma,
          candidate.parameters.theta,
          Losses{goal.loss, context.random(Stream::losses)}.branch(use),
          {goal.tolerance, goal.abs_tol}};
}

Study ProblemSubject::study(const Goal& goal) const {
  const auto problems = [&](const Instances& instances, Stream use) -> Problems {
    if (instances.empty()) return nullptr;
    return [=, this](const Candidate& candidate) {
      auto made = std::make_unique<InstanceTrials>(method(candidate, goal, use), instances, context,
                                                   candidate.adaptation);
      if (use == Stream::race && sets_.succession) {
        Instances previous;
        for (const auto& instance : test_) previous.push_back(sets_.previous.at(instance.get()));
        made->follow(std::move(previous), *sets_.succession);
      }
      if (goal.worst_case) made->cases = made->size;
      made->are_copies = has_copies_ && use != Stream::race;
      return made;
    };
  };
  return {.context = context,
          .traffic = traffic_of(sharing.groups),
          .goal = goal,
          .limits = limits(goal),
          .plan = {[=, this](const Candidate& candidate) { return first_guess(candidate, goal); }},
          .tuning = tuning_ == validation_ ? nullptr : problems(tuning_, Stream::tuning),
          .validation = problems(validation_, Stream::validation),
          .test = problems(test_, Stream::race)};
}

/// A rival that needs more than a few thousand iterations is of no use, and would take most of the
/// time.
RunLimits ProblemSubject::limits(const Goal& goal) const {
  return {goal.tolerance, 1000 * affordable(1e6, iteration_work_, 2, 5),
          InstanceSets::lookahead(goal)};
}

RunLimits ProblemSubject::scan_limits(const Goal& goal) const {
  constexpr int frugal_run = 150;
  return goal.is_frugal ? RunLimits{goal.tolerance, frugal_run} : limits(goal);
}

Parameters ProblemSubject::first_guess(const Candidate& candidate, const Goal& goal) const {
  const bool is_uniform = !candidate.adaptation && candidate.penalties.metrics.empty() &&
                          candidate.weights() == uniform_.weights();
  return {is_uniform && is_scanned_ ? uniform_.parameters.gamma : scanned_gamma(candidate, goal),
          goal.theta.value_or(0.5)};
}

/// The scan needs only enough instances that not all of them are slack. A rule that adapts comes
/// with a gamma, and needs only look around that.
double ProblemSubject::scanned_gamma(const Candidate& candidate, const Goal& goal) const {
  const Instances scanned = some_of(validation_, affordable(1e6, iteration_work_, 2, 4));
  const Method at = method(candidate, goal, Stream::tuning);
  Scan scan{candidate.parameters.gamma, 2, std::sqrt(10)};
  if (!candidate.adaptation) {
    const bool has_data = !sets_.problem.is_black_box();
    const auto scale =
        penalty_scale({sharing, candidate.penalties}, has_data ? validation_ : scanned, context);
    scan = {scale.value_or(1), scale && !has_data ? 3 : 5};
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

/// Any penalties end near the same state, so a search takes it once, from one rho. Only the test
/// set follows each candidate's own.
Instances ProblemSubject::warmed(Instances instances, const Goal& goal) const {
  constexpr double nearer = 0.1;  // Than the tolerance, so that one rho's slow modes leave no mark.
  context.begin("solving the instances before");
  for_each_run(context, count(instances), iteration_work_, instances[0]->is_reentrant, [&](int k) {
    Method plain{sharing,
                 uniform_.penalties,
                 uniform_.parameters.gamma,
                 0.5,
                 {},
                 {nearer * goal.tolerance, goal.abs_tol, false}};
    instances[k] = starting_at(
        origin_after(*sets_.previous.at(instances[k].get()), plain, {}, *sets_.succession, context),
        instances[k]);
  });
  return instances;
}

/// A made-up instance costs central solves, which grow with an iteration's work.
const Instances& ProblemSubject::training() {
  if (training_.empty() && sets_.succession) training_ = validation_;
  if (!training_.empty()) return training_;
  const int size = 2 * affordable(8e6, iteration_work_, 4, 96);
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
