#include <edgetune/verify.hpp>

#include <algorithm>
#include <set>

#include "design/problem/search.hpp"
#include "network/weighting.hpp"
#include "verify/runs.hpp"

namespace edgetune {
namespace {

using namespace detail;

/// The contenders on one set of groups.
class ProblemRace {
 public:
  ProblemRace(const ProblemData& problem, const VerifyOptions& options, const Weighting& groups_of,
              Study& study, Race& race)
      : problem_(problem),
        options_(options),
        pattern_(groups_of),
        bound_(bind(problem, groups_of)),
        sharing_(bound_.sharing),
        grouping_(distinct_grouping(name_of_groups(problem, groups_of.groups), race)),
        study_(study),
        race_(race) {}

  /// Returns those with fixed penalties, at the theta of a design.
  std::vector<Setting> enter_rivals() {
    enter(untuned(sharing_, options_.theta), Tuning::own);
    std::vector<Setting> starts;
    for (const Tuning tuning : tunings()) {
      const TunedRival plain = one_rho(study_, sharing_, theta_of(tuning));
      enter(plain, tuning);
      starts = {plain.setting};
      if (const auto rival =
              best_betweenness(study_, problem_, sharing_, theta_of(tuning), options_.symmetric)) {
        enter(*rival, tuning);
        starts.push_back(rival->setting);
      }
      enter(best_balancing(study_, sharing_, plain.setting, theta_of(tuning)), tuning);
    }
    return starts;
  }

  void enter_given(const Weighting& weighting) {
    Setting setting{bind(problem_, weighting).penalties};
    if (options_.symmetric) tie_members(sharing_.groups, setting.penalties.weights);
    setting.parameters = {weighting.gamma.value_or(1),
                          options_.theta.value_or(weighting.theta.value_or(0.5))};
    enter_tuned({weighting.name.empty() ? "chosen" : weighting.name, weighting.sampled, setting},
                weighting.gamma.has_value());
  }

  void enter_designs(const std::vector<Setting>& starts) {
    const std::vector<Metric>& shapes = options_.metrics;
    MetricSearch search(study_, sharing_, bound_.variables.size() == 1, options_.symmetric,
                        options_.theta);
    for (const Setting& start : starts) search.consider(start);
    const auto richest = shapes.empty() ? std::nullopt : std::optional(std::ranges::max(shapes));
    if (!run_within(study_.context, options_.time_limit,
                    [&] { search.search_up_to(richest, problem_.richest_metric()); })) {
      race_.status = Status::time_limit;
    }
    // A search that was cut short, or had no use for a matrix, enters what it reached.
    const auto reached = static_cast<Metric>(count(search.results()) - 1);
    std::set<Metric> entered;
    for (const Metric shape : shapes.empty() ? std::vector{reached} : shapes)
      entered.insert(std::min(shape, reached));
    for (const Metric shape : entered) {
      enter_tuned({std::string(to_string(shape)), false, search.results()[static_cast<int>(shape)]},
                  true);
    }
  }

 private:
  std::vector<Tuning> tunings() const {
    return options_.theta ? std::vector{Tuning::plain}
                          : std::vector{Tuning::plain, Tuning::relaxed};
  }

  std::optional<double> theta_of(Tuning tuning) const {
    return tuning == Tuning::plain ? std::optional(options_.theta.value_or(0.5)) : std::nullopt;
  }

  void enter_tuned(const TunedRival& entrant, bool has_parameters) {
    const auto start = has_parameters ? std::optional(entrant.setting.parameters) : std::nullopt;
    for (const Tuning tuning : tunings()) {
      study_.context.begin("tuning " + entrant.name);
      enter({entrant.name, entrant.sampled,
             study_.tuned(sharing_, entrant.setting.penalties, {.theta = theta_of(tuning)},
                          Balancing::none, start)},
            tuning);
    }
    if (has_parameters) enter(entrant, Tuning::own);
  }

  void enter(const TunedRival& entrant, Tuning tuning) {
    const auto& [penalties, parameters, rule] = entrant.setting;
    const Instances instances = options_.weights.empty() ? study_.unseen() : study_.given();
    race_.runs = std::min(options_.runs, count(instances));
    study_.context.begin("racing " + entrant.name);
    InstanceTrials trials =
        study_.trials(sharing_, entrant.setting,
                      {instances.begin(), instances.begin() + race_.runs}, Stream::race);
    Contender contender{entrant.name,    grouping_,        tuning,
                        entrant.sampled, parameters.gamma, parameters.theta};
    record_runs(trials, traffic_of(sharing_.groups),
                {study_.limits.tolerance, study_.limits.iterations}, contender);

    const auto is_faster = [&](const Contender& other) {
      return !other.name.starts_with("balancing") && other.arrived &&
             !(contender.iterations < other.iterations);
    };
    if (rule == Balancing::none && std::ranges::none_of(race_.contenders, is_faster)) {
      race_.fastest = with_penalties(pattern_, penalties);
      race_.fastest.name = entrant.name;
      race_.fastest.gamma = parameters.gamma;
      race_.fastest.theta = parameters.theta;
    }
    race_.contenders.push_back(std::move(contender));
  }

  const ProblemData& problem_;
  const VerifyOptions& options_;
  const Weighting& pattern_;
  BoundWeights bound_;
  const Sharing& sharing_;
  std::string grouping_;
  Study& study_;
  Race& race_;
};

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
  if (options.method != Algorithm::whadmm)
    refuse("{} is raced on a network alone", to_string(options.method));
  if (options.curvature) refuse("curvature is for networks: a problem has its own");
  const ProblemData& data = ProblemData::of(problem);
  for (const Metric shape : options.metrics) validate_metric(data, shape);
  Context context(options.control, options.effort);
  const std::vector<Weighting> patterns = patterns_for(data, options, context);
  for (const Weighting& pattern : patterns) bind(data, pattern);
  const bool worst_case = std::ranges::count(options.objectives, Objective::worst_case) > 0;
  Study study(data, {{options.tolerance, options.abs_tol}, options.loss, worst_case}, context);
  study.find_scale(bind(data, patterns[0]).sharing);
  if (options.max_iterations > 0) study.limits.iterations = options.max_iterations;

  Race race{.by_residuals = study.by_residuals(), .notes = study.notes()};
  for (auto pattern = patterns.begin(); pattern != patterns.end(); ++pattern) {
    const auto is_alike = [&](const Weighting& other) {
      return have_same_pattern(data, *pattern, other);
    };
    if (std::any_of(patterns.begin(), pattern, is_alike)) continue;
    ProblemRace on_groups(data, options, *pattern, study, race);
    const std::vector<Setting> starts = on_groups.enter_rivals();
    for (const Weighting& given : options.weights) {
      if (is_alike(given)) on_groups.enter_given(given);
    }
    if (options.weights.empty()) on_groups.enter_designs(starts);
  }
  return race;
}

}  // namespace edgetune
