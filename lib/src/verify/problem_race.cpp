#include <edgetune/verify.hpp>

#include <algorithm>
#include <set>

#include "design/design.hpp"
#include "design/problem/search.hpp"
#include "network/weighting.hpp"
#include "problem/known_links.hpp"
#include "verify/race.hpp"

namespace edgetune {
namespace {

using namespace detail;

bool is_for_worst_case(const VerifyOptions& options) {
  return std::ranges::count(options.objectives, Objective::worst_case) > 0;
}

/// One for each grouping and each metric that was asked for.
std::vector<Weighting> designs_for(const ConsensusProblem& problem, const VerifyOptions& options,
                                   Race& race) {
  std::set<std::optional<Metric>> shapes(options.metrics.begin(), options.metrics.end());
  if (shapes.empty()) shapes.emplace();
  std::vector<Weighting> all;
  for (const Grouping grouping :
       options.groupings.empty() ? std::vector{Grouping::greedy} : options.groupings) {
    for (const std::optional<Metric> shape : shapes) {
      all.push_back(design_for_race(options, race, [&](DesignOptions asked) {
        asked.grouping = grouping;
        asked.metric = shape;
        if (is_for_worst_case(options)) asked.objective = Objective::worst_case;
        const ProblemDesign made =
            design_problem(ProblemData::of(problem), asked, Figures::own_count);
        Weighting weighting = made.weighting();
        weighting.name =
            made.metrics.empty() ? std::string(to_string(made.metric)) : made.metrics.back().name;
        return RacedDesign{std::move(weighting), made.status};
      }));
    }
  }
  return all;
}

void enter_rivals(ProblemSubject& subject, const VerifyOptions& options, RaceOnGroups& on_groups) {
  on_groups.annotate = [](const Candidate& candidate, std::span<Contender> entries) {
    if (candidate.kind == Kind::betweenness) entries[0].gamma *= mean(candidate.weights());
  };
  on_groups.enter({{uniform_weights(Subject::of(subject)).at(0).penalties,
                    {1, options.theta.value_or(0.5)},
                    Kind::untuned,
                    "rho = 1"}},
                  Tuning::own);
  on_groups.enter_rivals(Subject::of(subject));
  on_groups.enter_local_rules(Subject::of(subject));
}

/// The entrants' groups, and beside given weights also those that were asked for.
std::vector<Weighting> patterns_for(const ProblemData& problem, std::vector<Weighting> entrants,
                                    const VerifyOptions& options, Context& context) {
  for (const Grouping grouping :
       options.weights.empty() ? std::vector<Grouping>() : options.groupings) {
    entrants.push_back(
        heuristic_weights(problem, Heuristic::uniform,
                          grouping == Grouping::designed ? Grouping::stars : grouping, context));
  }
  return entrants;
}

bool have_same_pattern(const ProblemData& problem, const Weighting& a, const Weighting& b) {
  return a.groups == b.groups && bind(problem, a).sharing.copy == bind(problem, b).sharing.copy;
}

void scale_curves(double factor, Race& race) {
  for (Contender& contender : race.contenders) {
    for (CurvePoint& point : contender.curve) {
      for (double* error : {&point.p5, &point.median, &point.p95}) *error *= factor;
    }
  }
}

}  // namespace

Race verify(const ConsensusProblem& problem, const VerifyOptions& options) {
  validate_race(options);
  validate(options.warm_start);
  if (options.method != Algorithm::whadmm)
    refuse("{} is raced on a network alone", to_string(options.method));
  if (options.curvature) refuse("curvature is for networks: a problem has its own");
  const ProblemData& data = ProblemData::of(problem);
  KnownLinks(data).require(options.link_losses);
  const bool has_coordinator = std::ranges::count(options.groupings, Grouping::coordinator) > 0;
  validate_rules(data, {{}, options.symmetric}, has_coordinator);
  for (const Metric shape : options.metrics)
    validate_rules(data, {shape, options.symmetric}, has_coordinator);
  Context context(options.control, options.effort);
  Race race;
  const std::vector<Weighting> entrants =
      options.weights.empty() ? designs_for(problem, options, race) : options.weights;
  const std::vector<Weighting> patterns = patterns_for(data, entrants, options, context);
  Metric richest = Metric::scalar;
  for (const Weighting& pattern : patterns) {
    const BoundWeights bound = bind(data, pattern);
    richest = std::max(richest, bound.penalties.shape(bound.sharing));
  }
  Goal goal = goal_of(options);
  goal.worst_case = is_for_worst_case(options);
  Split split = options.weights.empty()
                    ? split_for_race(data, options.test.has_value(), context, options.warm_start)
                    : unsplit(data, options.runs, context, options.warm_start);
  split.most_tested = options.runs;
  InstanceSets sets(data, split, options.test ? &ProblemData::of(*options.test) : nullptr, goal,
                    context, richest);

  for (auto pattern = patterns.begin(); pattern != patterns.end(); ++pattern) {
    const auto is_alike = [&](const Weighting& other) {
      return have_same_pattern(data, *pattern, other);
    };
    if (std::any_of(patterns.begin(), pattern, is_alike)) continue;
    const BoundWeights groups = bind(data, *pattern);
    ProblemSubject subject(sets, groups, goal, options.symmetric, context);
    race.runs = subject.test_size();
    race.by_residuals = subject.by_residuals();
    if (pattern == patterns.begin()) race.notes = subject.notes();
    if (subject.test_copies() > 0 && pattern == patterns.begin())
      race.notes.emplace_back(
          split.validation.size() == 1
              ? "there is one distinct instance, so the race is on perturbed copies of it, and its "
                "counts "
                "are a "
                "guess"
              : "the design needs all the instances, so the race is on perturbed copies of them");
    RaceOnGroups on_groups([&](const Goal& tuned_for) { return subject.study(tuned_for); }, options,
                           name_of_groups(data, pattern->groups), &*pattern, Pace::of_study, race);
    on_groups.tunes_for_worst_case = goal.worst_case;
    enter_rivals(subject, options, on_groups);
    for (const Weighting& entrant : entrants) {
      if (!is_alike(entrant)) continue;
      Penalties penalties = bind(data, entrant).penalties;
      if (options.symmetric) tie_members(entrant.groups, penalties.weights);
      on_groups.enter_tuned(candidate_of(entrant, std::move(penalties), options),
                            entrant.gamma ? OwnParameters::given : OwnParameters::none);
    }
  }
  if (const double bound = error_bound(options, race.by_residuals); bound > 0)
    scale_curves(bound / options.tolerance, race);
  if (sets.warm_starter)
    race.notes.emplace_back(
        "each run starts where the same contender ended on the instance before");
  return race;
}

}  // namespace edgetune
