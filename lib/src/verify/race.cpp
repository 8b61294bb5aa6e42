#include "verify/race.hpp"

#include <algorithm>

#include "evaluate/rivals/local_rules.hpp"
#include "problem/problem_weights.hpp"

namespace edgetune::detail {
namespace {

constexpr int most_runs = 100'000;

/// A name that no earlier groups in the race have, since contenders are compared within one name.
std::string distinct_grouping(std::string_view name, const Race& race) {
  std::string distinct(name);
  for (int number = 2; std::ranges::count(race.contenders, distinct, &Contender::grouping) > 0;
       ++number) {
    distinct = fmt::format("{} {}", name, number);
  }
  return distinct;
}

/// Where runs are given up, once the first contender has set the pace.
int limit_after(const Contender& first) {
  constexpr int least_limit = 2000;
  return first.arrived ? std::max(least_limit, static_cast<int>(4 * first.iterations))
                       : first.max_iterations;
}

/// One run that is given up leaves a contender without a count. So where its tuning has shown no
/// other, it gets the rest of its runs only if one of the first two converges.
Measurement raced(const Study& study, const Measured& candidate) {
  if (!candidate.measurement.runs.empty() && !candidate.measurement.any_converged()) {
    const auto first = trials_on(study, candidate, Set::test);
    first->size = std::min(first->size, 2);
    Measurement found = measure(*first, candidate.parameters, study.limits, Curve::record);
    if (!found.any_converged()) return found;
  }
  return test(study, candidate, Curve::record);
}

/// A problem's first guess is a search of its own, which weights with parameters can skip.
Measured tuned(const Study& study, const Candidate& candidate, OwnParameters own) {
  Measured result{candidate};
  if (own == OwnParameters::given && study.plan.evaluations == 0) {
    retune(study, result);
  } else if (study.limits.iterations < RunLimits().iterations &&
             is_far_behind(study, candidate, study.limits.iterations)) {
    result.parameters = study.plan.first_guess(candidate);
    result.measurement.runs = {{false, study.limits.iterations}};
  } else {
    tune(study, result);
  }
  return result;
}

/// Of those that are plain penalties.
bool is_fastest(const Contender& entry, const Race& race) {
  return std::ranges::none_of(race.contenders,
                              [&](const Contender& other) {
                                return &other != &entry && !is_rule(other.kind) &&
                                       std::isnan(other.gap) && other.arrived &&
                                       !(count_or_error(entry) < count_or_error(other));
                              }) &&
         (entry.arrived || race.fastest.weights.empty());
}

}  // namespace

RaceOnGroups::RaceOnGroups(std::function<Study(const Goal&)> study, const VerifyOptions& options,
                           std::string_view grouping, const Weighting* pattern, Pace pace,
                           Race& race)
    : tunings{Tuning::plain},
      study_(std::move(study)),
      options_(options),
      grouping_(distinct_grouping(grouping, race)),
      pattern_(pattern),
      sets_pace_(pace == Pace::of_first_contender && options.max_iterations == 0),
      limit_(options.max_iterations),
      race_(race) {
  if (!options.theta) tunings.push_back(Tuning::relaxed);
}

Study RaceOnGroups::study_for(Tuning tuning) const {
  Goal goal = goal_of(options_);
  goal.worst_case = tunes_for_worst_case || tuning == Tuning::worst_case;
  goal.looks_ahead = false;
  if (tuning == Tuning::plain) goal.theta = options_.theta.value_or(0.5);
  Study study = study_(goal);
  if (limit_ > 0) study.limits.iterations = limit_;
  return study;
}

void RaceOnGroups::enter_rivals(const Subject& subject) {
  if (subject.problem == nullptr) {
    const Study study = study_for(Tuning::plain);
    Rivals rivals(study, subject);
    for (const Rival& rival : rivals.all()) enter_tuned(rival.candidate(), OwnParameters::none);
    return;
  }
  // Here a rival has variants, and may start from another, so each tuning has its own set.
  for (const Tuning tuning : tunings) {
    const Study study = study_for(tuning);
    Rivals rivals(study, subject);
    for (Rival& rival : rivals.all()) {
      rivals.tune(rival);
      annotate(rival.candidate(), {&enter(rival.candidate(), tuning), 1});
    }
  }
}

void RaceOnGroups::enter_local_rules(const Subject& subject, int limit) {
  const int usual_limit = limit_;
  if (limit > 0 && options_.max_iterations == 0) limit_ = std::min(limit_, limit);
  const Tuning last = options_.theta ? Tuning::plain : Tuning::relaxed;
  for (const Tuning tuning : subject.problem != nullptr ? tunings : std::vector{last}) {
    const Study study = study_for(tuning);
    for (const Candidate& rule : local_rules(subject, study.goal)) {
      study.context.begin(fmt::format("tuning {} on {}", rule.name, grouping_));
      enter(from_best_start(study, rule), tuning);
    }
  }
  limit_ = usual_limit;
}

void RaceOnGroups::enter_tuned(const Candidate& candidate, OwnParameters own) {
  const std::size_t first = race_.contenders.size();
  for (const Tuning tuning : tunings) {
    const Study study = study_for(tuning);
    study.context.begin(fmt::format("tuning {} on {}", candidate.name, grouping_));
    enter(tuned(study, candidate, own), tuning);
  }
  if (own == OwnParameters::given) enter({candidate}, Tuning::own);
  annotate(candidate, std::span(race_.contenders).subspan(first));
}

Contender& RaceOnGroups::enter(const Measured& candidate, Tuning tuning) {
  const Study study = study_for(tuning);
  study.context.begin(fmt::format("racing {} on {}", candidate.name, grouping_));
  const Measurement card = raced(study, candidate);
  const double gamma = candidate.parameters.gamma;
  Contender& entry = race_.contenders.emplace_back(
      Contender{.name = candidate.name,
                .grouping = grouping_,
                .tuning = tuning,
                .sampled = candidate.sampled,
                .gamma = gamma,
                .theta = candidate.parameters.theta,
                .arrived = card.all_converged(),
                .max_iterations = card.limit,
                .curve = card.curve,
                .kind = candidate.kind,
                .published_gamma = gamma,
                .needs_global_sum = needs_global_sum(candidate.kind)});
  if (entry.arrived) {
    const WorstCase worst = worst_case_of(study, candidate, card);
    entry.iterations = card.mean();
    entry.iterations_p5 = card.percentile(0.05);
    entry.iterations_p95 = card.percentile(0.95);
    entry.worst_iterations = worst.iterations;
    entry.worst_iterations_is_estimate = worst.is_estimate;
    entry.budget_error = card.budget_error();
    entry.rounds = study.traffic.rounds * entry.iterations;
    entry.messages = study.traffic.messages * entry.iterations;
  }
  const WorstFailure failure =
      outages != nullptr ? worst_failure_of(study, *outages, candidate, card) : WorstFailure();
  record_failure(failure, entry);
  if (std::exchange(sets_pace_, false)) limit_ = limit_after(entry);
  if (pattern_ != nullptr && !candidate.adaptation && is_fastest(entry, race_)) {
    race_.fastest = with_penalties(*pattern_, candidate.penalties);
    race_.fastest.name = candidate.name;
    race_.fastest.sampled = candidate.sampled;
    race_.fastest.gamma = gamma;
    race_.fastest.theta = entry.theta;
    race_.critical_links = failure.links;
  }
  return entry;
}

Candidate candidate_of(const Weighting& weighting, Penalties penalties,
                       const VerifyOptions& options) {
  return {std::move(penalties),
          {weighting.gamma.value_or(1), options.theta.value_or(weighting.theta.value_or(0.5))},
          options.weights.empty() ? Kind::design : Kind::given,
          weighting.name.empty() ? "chosen" : weighting.name,
          weighting.sampled};
}

void validate_race(const VerifyOptions& options) {
  goal_of(options);
  if (!options.mixings.empty() && options.method == Algorithm::whadmm)
    refuse(
        "a mixing matrix is no set of weights for ADMM: race it with a `method` that takes one, "
        "such as gossip");
  if (options.runs < 1 || options.runs > most_runs)
    refuse("runs must lie between 1 and {}, not {}", most_runs, options.runs);
  if (options.max_iterations < 0)
    refuse("max_iterations must be 0 or more, not {}", options.max_iterations);
}

Weighting design_for_race(const VerifyOptions& options, Race& race,
                          FunctionRef<RacedDesign(DesignOptions)> design) {
  bool is_stopped = false;
  Control control = options.control;
  if (control.progress) {
    control.progress = [&](const Progress& now) {
      is_stopped = is_stopped || !options.control.progress(now);
      return !is_stopped;
    };
  }
  const Context clock;
  auto [weighting, status] = design({.symmetric = options.symmetric,
                                     .time_limit = options.time_limit,
                                     .control = control,
                                     .theta = options.theta,
                                     .tolerance = options.tolerance,
                                     .loss = options.loss,
                                     .effort = options.effort,
                                     .abs_tol = options.abs_tol,
                                     .test = options.test,
                                     .warm_start = options.warm_start,
                                     .link_losses = options.link_losses,
                                     .budget = options.budget});
  if (is_stopped) throw Cancelled();
  if (status == Status::time_limit || status == Status::numerical_failure) race.status = status;
  if (status == Status::no_convergence) {
    weighting.gamma = weighting.theta = std::nullopt;
    // That status also stands for a search that used up its share of the time before any run ended.
    if (clock.elapsed() > options.time_limit / 2) race.status = Status::time_limit;
  }
  return weighting;
}

}  // namespace edgetune::detail
