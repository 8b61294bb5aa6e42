#include <edgetune/verify.hpp>

#include <algorithm>
#include <set>

#include "design/problem/search.hpp"
#include "network/weighting.hpp"
#include "verify/race.hpp"

namespace edgetune {
namespace {

using namespace detail;

/// Each metric that was asked for. A search that was cut short, or had no use for a matrix, enters
/// what it reached.
void enter_designs(ProblemStudy& study, const SearchRules& rules, const VerifyOptions& options,
                   Heat& heat, Race& race) {
  ProblemSearch search(study, heat.design_goal(heat.tunes_for_worst_case), options.max_iterations);
  const std::vector<Metric>& shapes = rules.shapes;
  design_within_limit(study.context, options, race, [&] { search.run(rules); });
  if (search.designer.status() == Status::numerical_failure)
    race.status = Status::numerical_failure;
  std::vector<Candidate> reached = search.designer.by_shape();
  if (count(reached) <= static_cast<int>(search.richest)) reached.push_back(search.designer.best());
  std::set<int> entered;
  for (const Metric shape : shapes.empty() ? std::vector{search.richest} : shapes)
    entered.insert(std::min(static_cast<int>(shape), count(reached) - 1));
  for (const int shape : entered) {
    const Candidate& best = reached[shape];
    heat.enter_tuned({best.penalties, best.parameters, Kind::design,
                      std::string(to_string(static_cast<Metric>(shape)))},
                     best.parameters.iterations < infinity);
  }
}

void enter_rivals(ProblemStudy& study, const VerifyOptions& options, Heat& heat) {
  heat.annotate = [](const Candidate& candidate, std::span<Contender> entries) {
    if (candidate.kind == Kind::betweenness) entries[0].gamma *= mean(candidate.weights());
  };
  heat.enter({uniform_weights(study).at(0).penalties,
              {1, options.theta.value_or(0.5)},
              Kind::untuned,
              "rho = 1"},
             Tuning::own);
  heat.enter_rivals(Subject::problem);
}

/// A race cannot cross-validate its designs, so of few instances it holds one back.
Split split_for(const ProblemData& problem, const VerifyOptions& options, Context& context) {
  if (!options.weights.empty()) return unsplit(problem, options.runs, context, options.warm_start);
  return plan_splits(problem, options.test.has_value(), context, options.warm_start).back();
}

/// One weighting for each distinct way to group the variables.
std::vector<Weighting> patterns_for(const ProblemData& problem, const VerifyOptions& options,
                                    Context& context) {
  std::vector<Weighting> all = options.weights;
  for (const Grouping grouping : options.groupings) {
    all.push_back(heuristic_weights(problem, Heuristic::uniform,
                                    grouping == Grouping::designed ? Grouping::stars : grouping,
                                    context));
  }
  if (all.empty())
    all.push_back(heuristic_weights(problem, Heuristic::uniform, Grouping::greedy, context));
  return all;
}

bool have_same_pattern(const ProblemData& problem, const Weighting& a, const Weighting& b) {
  return a.groups == b.groups && bind(problem, a).sharing.copy == bind(problem, b).sharing.copy;
}

}  // namespace

Race verify(const ConsensusProblem& problem, const VerifyOptions& options) {
  validate_race(options);
  validate(options.warm_start);
  if (options.method != Algorithm::whadmm)
    refuse("{} is raced on a network alone", to_string(options.method));
  if (options.curvature) refuse("curvature is for networks: a problem has its own");
  const ProblemData& data = ProblemData::of(problem);
  validate_rules(data, {options.metrics, options.symmetric},
                 std::ranges::count(options.groupings, Grouping::coordinator) > 0);
  Context context(options.control, options.effort);
  const std::vector<Weighting> patterns = patterns_for(data, options, context);
  const SearchRules rules = with_usual_shape(data, {options.metrics, options.symmetric});
  Metric richest = options.weights.empty() ? richest_of(rules) : Metric::scalar;
  for (const Weighting& pattern : patterns) {
    const BoundWeights bound = bind(data, pattern);
    richest = std::max(richest, bound.penalties.shape(bound.sharing));
  }
  const bool worst_case = std::ranges::count(options.objectives, Objective::worst_case) > 0;
  Goal goal = goal_of(options);
  goal.worst_case = worst_case;
  InstanceSets sets(data, split_for(data, options, context),
                    options.test ? &ProblemData::of(*options.test) : nullptr, goal, context,
                    richest);
  sets.test.resize(std::min(count(sets.test), options.runs));

  Race race{.notes = sets.notes()};
  if (sets.succession)
    race.notes.emplace_back(
        "each run starts where the same contender ended on the instance before");
  for (auto pattern = patterns.begin(); pattern != patterns.end(); ++pattern) {
    const auto is_alike = [&](const Weighting& other) {
      return have_same_pattern(data, *pattern, other);
    };
    if (std::any_of(patterns.begin(), pattern, is_alike)) continue;
    const BoundWeights groups = bind(data, *pattern);
    ProblemStudy study(sets, groups, goal, options.symmetric, context);
    race.by_residuals = study.by_residuals();
    if (study.test_copies() > 0 && pattern == patterns.begin())
      race.notes.emplace_back(
          "there is one instance, so the race is on perturbed copies of it, and its counts are a "
          "guess");
    Heat heat(study, options, name_of_groups(data, pattern->groups), &*pattern, false, race);
    heat.tunes_for_worst_case = worst_case;
    enter_rivals(study, options, heat);
    for (const Weighting& given : options.weights) {
      if (!is_alike(given)) continue;
      Penalties penalties = bind(data, given).penalties;
      if (options.symmetric) tie_members(given.groups, penalties.weights);
      heat.enter_tuned(given_candidate(given, std::move(penalties), options),
                       given.gamma.has_value());
    }
    if (options.weights.empty()) enter_designs(study, rules, options, heat, race);
  }
  return race;
}

}  // namespace edgetune
