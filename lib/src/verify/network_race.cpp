#include <edgetune/verify.hpp>

#include <algorithm>

#include "design/network/group_search.hpp"
#include "design/network/search.hpp"
#include "evaluate/regression.hpp"
#include "network/grouping.hpp"
#include "rate/certificate.hpp"
#include "rate/figures.hpp"
#include "rate/paper.hpp"
#include "support/words.hpp"
#include "verify/mixing_race.hpp"
#include "verify/race.hpp"

namespace edgetune {
namespace {

using namespace detail;

constexpr double bytes_per_node = 1000;

/// The problems of a race on a network: averaging within the curvature, or else regressions.
struct TestFamily {
  Curvature curvature;
  std::optional<Regressions> regressions{};
};

/// One set of groups, and what is to be designed on it.
struct GroupsToRace {
  Groups groups;
  std::vector<Objective> objectives;
  std::string_view name;
};

void validate(const VerifyOptions& options, const NetworkData& network) {
  require_connected(network);
  validate_race(options);
  refuse_on_network(options.warm_start);
  if (!options.metrics.empty()) refuse("a metric needs a problem, to which it is fitted");
  if (options.test) refuse("`test` is for a problem: a network's test problems are drawn");
  if (options.curvature && options.problem != TestProblem::averaging) {
    refuse("curvature applies to averaging; the other problems take theirs from their data");
  }
  for (const Weighting& weighting : options.weights) validate(weighting, network);
}

/// Each once. A regression's curvature is known, so it has no worst case.
std::vector<Objective> objectives_for(const VerifyOptions& options, const TestFamily& family) {
  std::vector<Objective> objectives;
  for (const Objective asked : options.objectives) {
    const Objective objective =
        resolved(asked, family.regressions ? Curvature() : family.curvature);
    if (family.regressions && objective == Objective::worst_case)
      refuse("the objective worst-case applies to averaging");
    if (std::ranges::count(objectives, objective) == 0) objectives.push_back(objective);
  }
  return objectives;
}

std::vector<GroupsToRace> groups_to_race(const VerifyOptions& options, const NetworkData& network,
                                         const std::vector<Objective>& designed, Context& context) {
  std::vector<GroupsToRace> all;
  const auto add = [&](Groups groups, std::vector<Objective> objectives, bool is_searched = false) {
    const auto is_same = [&](const GroupsToRace& other) {
      return are_same_groups(other.groups, groups);
    };
    if (std::ranges::any_of(all, is_same)) return;
    const std::string_view name =
        is_searched ? to_string(Grouping::designed) : name_of_groups(network, groups);
    all.push_back({std::move(groups), std::move(objectives), name});
  };
  for (const Weighting& weighting : options.weights) add(weighting.groups, {});
  for (const Grouping grouping : options.groupings) {
    const bool is_searched = grouping == Grouping::designed && !network.is_hypergraph;
    add(is_searched ? search_groups(network, context) : make_groups(network, grouping), designed,
        is_searched);
  }
  if (all.empty()) {
    add(make_groups(network, Grouping::greedy), designed);
    if (!designed.empty()) add(make_groups(network, Grouping::edges), {designed.back()});
  }
  return all;
}

/// Nothing unless these are its groups, in whatever order.
std::optional<Weighting> in_order_of(const Groups& groups, Weighting weighting) {
  if (weighting.groups == groups) return weighting;
  const auto matches = matching_incidences(weighting.groups, groups);
  if (!matches) return std::nullopt;
  const Vector given = weighting.weights;
  std::ranges::transform(*matches, weighting.weights.begin(), [&](int k) { return given[k]; });
  weighting.groups = groups;
  return weighting;
}

/// The curvature that these weights were designed for.
Curvature agreed(const std::vector<Weighting>& entrants) {
  const Weighting* first = nullptr;
  for (const Weighting& entrant : entrants) {
    if (!entrant.curvature) continue;
    if (first == nullptr) first = &entrant;
    if (*entrant.curvature == *first->curvature) continue;
    refuse(
        "'{}' and '{}' are designed for different curvatures: choose the race's with `curvature`",
        first->name, entrant.name);
  }
  return first == nullptr ? Curvature() : *first->curvature;
}

TestFamily family_for(const VerifyOptions& options, int node_count, const Context& context) {
  if (options.problem != TestProblem::averaging) {
    const Regressions regressions(options.problem, node_count, options.ridge,
                                  context.random(Stream::features));
    return {regressions.curvature(), regressions};
  }
  const Curvature curvature = options.curvature ? *options.curvature : agreed(options.weights);
  detail::validate(curvature, node_count);
  return {curvature};
}

/// A figure that does not converge stays NaN, and the race goes on.
void record_rates(const Laplacian& laplacian, const Curvature& curvature,
                  std::span<Contender> entries) {
  try {
    const PaperRate paper(spectrum_of(laplacian), curvature);
    for (Contender& entry : entries) {
      entry.paper_gap = paper.best_gap(entry.theta);
      entry.plain_paper_gap = paper.best_gap(0.5);
      entry.paper_rate = 1 - entry.paper_gap;
    }
    Solver solver(laplacian);
    Certificate certificate(solver, curvature);
    for (Contender& entry : entries) {
      entry.certified_gap = certificate.gap(entry.gamma, entry.theta);
      entry.certified_rate = 1 - entry.certified_gap;
    }
  } catch (const NumericalError&) {
  }
}

class NetworkRace {
 public:
  NetworkRace(const NetworkData& network, const VerifyOptions& options)
      : network_(network),
        options_(options),
        context_(options.control, options.effort),
        heuristics_(network, context_),
        family_(family_for(options, network.node_count, context_)),
        objectives_(objectives_for(options, family_)) {}

  Race run() && {
    const auto designed = options_.weights.empty() ? objectives_ : std::vector<Objective>();
    for (const GroupsToRace& entered : groups_to_race(options_, network_, designed, context_))
      run_on(entered);
    return std::move(race_);
  }

 private:
  void run_on(const GroupsToRace& entered) {
    require_memory_for("a race", entered.groups, bytes_per_node);
    const Topology topology(entered.groups, context_);
    const DesignSpace space{entered.groups, topology, options_.symmetric};
    const std::unique_ptr<AveragingStudy> study =
        family_.regressions ? std::make_unique<RegressionStudy>(space, *family_.regressions,
                                                                &heuristics_, options_.runs)
                            : std::make_unique<AveragingStudy>(space, family_.curvature,
                                                               &heuristics_, options_.runs);
    const Weighting pattern{.groups = entered.groups, .curvature = family_.curvature};
    Heat heat(*study, options_, entered.name, &pattern, true, race_);
    if (std::ranges::count(objectives_, Objective::worst_case) > 0)
      heat.tunings.push_back(Tuning::worst_case);
    heat.annotate = [&](const Candidate& candidate, std::span<Contender> entries) {
      record_rates(Laplacian(topology, candidate.weights()), family_.curvature, entries);
      for (Contender& entry : entries) entry.diameter = study->centre().diameter;
    };
    heat.enter_rivals(Subject::network);
    for (const Weighting& given : options_.weights) {
      std::optional<Weighting> chosen = in_order_of(entered.groups, given);
      if (!chosen) continue;
      space.constrain(chosen->weights);
      if (!is_a_rival(*chosen, *study))
        heat.enter_tuned(given_candidate(*chosen, {chosen->weights}, options_),
                         chosen->gamma.has_value());
    }
    for (const Objective objective : entered.objectives) {
      const Candidate made =
          designed(space, heat.design_goal(objective == Objective::worst_case), objective);
      // An exact run needs a theta that no search would try.
      heat.enter_tuned(
          made, made.parameters.theta > highest_theta && !options_.theta && !family_.regressions);
    }
  }

  static bool is_a_rival(const Weighting& chosen, Study& study) {
    const auto heuristic = heuristics.find(chosen.name);
    const auto rival = heuristic ? study.heuristic(*heuristic) : std::nullopt;
    return rival && rival->weights == chosen.weights;
  }

  /// On averaging, whatever the race's problems are.
  Candidate designed(const DesignSpace& space, const Goal& goal, Objective objective) {
    AveragingStudy study(space, family_.curvature, &heuristics_);
    NetworkSearch search(study, goal);
    design_within_limit(context_, options_, race_, [&] {
      search.run(objective);
      if (!is_spectral(objective)) search.finish();
    });
    if (search.status() == Status::numerical_failure) race_.status = search.status();
    return {.penalties = {space.project(search.best().weights())},
            .parameters = search.best().parameters,
            .name = std::string(to_string(objective))};
  }

  const NetworkData& network_;
  const VerifyOptions& options_;
  Context context_;
  Heuristics heuristics_;
  TestFamily family_;
  std::vector<Objective> objectives_;
  Race race_{.runs = options_.runs};
};

}  // namespace

Race verify(const Network& network, const VerifyOptions& options) {
  const NetworkData& data = NetworkData::of(network);
  validate(options, data);
  if (options.method != Algorithm::whadmm) return race_mixing_rules(network, options);
  return NetworkRace(data, options).run();
}

}  // namespace edgetune
