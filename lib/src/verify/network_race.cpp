#include <edgetune/verify.hpp>

#include <algorithm>

#include "design/design.hpp"
#include "design/network/group_search.hpp"
#include "evaluate/plan.hpp"
#include "evaluate/regression.hpp"
#include "network/centre.hpp"
#include "network/grouping.hpp"
#include "problem/known_links.hpp"
#include "rate/certificate.hpp"
#include "rate/figures.hpp"
#include "rate/global.hpp"
#include "rate/paper.hpp"
#include "support/words.hpp"
#include "verify/mixing_race.hpp"
#include "verify/race.hpp"

namespace edgetune {
namespace {

using namespace detail;

constexpr double bytes_per_node = 1000;

enum class LocalRules { raced, left_out };

/// The problems of a race on a network: averaging within the curvature, or else regressions.
struct TestFamily {
  Curvature curvature;
  std::optional<Regressions> regressions{};
};

/// One set of groups, and the weights that race the heuristics on it.
struct GroupsToRace {
  Groups groups;
  std::string_view name;
  std::vector<Weighting> entrants{};
};

void validate(const VerifyOptions& options, const NetworkData& network) {
  require_connected(network);
  validate_race(options);
  KnownLinks(network).require(options.link_losses);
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

/// The same weights on these groups, which may be in another order.
Weighting in_order_of(const Groups& groups, Weighting weighting) {
  const auto matches =
      weighting.groups == groups ? std::nullopt : matching_incidences(weighting.groups, groups);
  if (!matches) return weighting;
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

double length_of(const Contender& contender) {
  return contender.arrived ? contender.iterations : contender.max_iterations;
}

class NetworkRace {
 public:
  NetworkRace(const Network& network, const VerifyOptions& options, LocalRules rules)
      : rules_(rules),
        network_(network),
        data_(NetworkData::of(network)),
        options_(options),
        context_(options.control, options.effort),
        heuristics_(data_, context_),
        family_(family_for(options, data_.node_count, context_)),
        objectives_(objectives_for(options, family_)) {}

  Race run() && {
    const auto designed = options_.weights.empty() ? objectives_ : std::vector<Objective>();
    for (const Weighting& given : options_.weights) {
      GroupsToRace& place = place_of(given.groups, Grouping::greedy);
      place.entrants.push_back(in_order_of(place.groups, given));
    }
    for (const Grouping grouping : options_.groupings) add(grouping, designed);
    if (all_groups_.empty()) {
      add(Grouping::greedy, designed);
      if (!designed.empty()) add(Grouping::edges, {designed.back()});
    }
    for (const GroupsToRace& entered : all_groups_) run_on(entered);
    return std::move(race_);
  }

 private:
  GroupsToRace& place_of(const Groups& groups, Grouping asked) {
    for (GroupsToRace& other : all_groups_) {
      if (are_same_groups(other.groups, groups)) return other;
    }
    return all_groups_.emplace_back(GroupsToRace{
        groups, is_searched(asked) ? to_string(asked) : name_of_groups(data_, groups)});
  }

  bool is_searched(Grouping grouping) const {
    return grouping == Grouping::designed && !data_.is_hypergraph;
  }

  void add(Grouping grouping, const std::vector<Objective>& objectives) {
    if (objectives.empty() || !is_searched(grouping)) {
      const Groups groups =
          is_searched(grouping) ? search_groups(data_, context_) : make_groups(data_, grouping);
      if (!place_of(groups, grouping).entrants.empty()) return;
    }
    for (const Objective objective : objectives) {
      const Weighting made = designed(grouping, objective);
      GroupsToRace& place = place_of(made.groups, grouping);
      if (std::ranges::count(place.entrants, made.name, &Weighting::name) == 0)
        place.entrants.push_back(in_order_of(place.groups, made));
    }
  }

  void run_on(const GroupsToRace& entered) {
    require_memory_for("a race", entered.groups, bytes_per_node);
    const Topology topology(entered.groups, context_);
    const DesignSpace space{entered.groups, topology, options_.symmetric};
    const auto study = [&](const Goal& goal) {
      return family_.regressions ? family_.regressions->study(space, goal, options_.runs)
                                 : averaging_study(space, {goal, family_.curvature}, options_.runs);
    };
    const Subject subject = Subject::of(space, heuristics_);
    const int diameter =
        find_centre(bipartite_graph(space.groups), data_.node_count, space.symmetric).diameter;
    const Weighting pattern{.groups = entered.groups, .curvature = family_.curvature};
    RaceOnGroups on_groups(study, options_, entered.name, &pattern, Pace::of_first_contender,
                           race_);
    if (std::ranges::count(objectives_, Objective::worst_case) > 0)
      on_groups.tunings.push_back(Tuning::worst_case);
    Outages outages = outages_of(space, {goal_of(options_), family_.curvature});
    if (family_.regressions) outages.average_problem = nullptr;
    const int cutting = count(cutting_links(entered.groups, data_.edges));
    on_groups.outages = &outages;
    const std::size_t first = race_.contenders.size();
    on_groups.annotate = [&](const Candidate& candidate, std::span<Contender> entries) {
      record_rates(Laplacian(topology, candidate.weights()), family_.curvature, entries);
      for (Contender& entry : entries) {
        record_guarantee(topology, candidate, race_.contenders[first], entry);
        entry.diameter = diameter;
        entry.cutting_links = cutting;
      }
    };
    on_groups.enter_rivals(subject);
    if (rules_ == LocalRules::raced) enter_local_rules(subject, topology, first, on_groups);
    for (Weighting entrant : entered.entrants) {
      space.constrain(entrant.weights);
      if (is_a_rival(entrant, subject)) continue;
      // A design's gamma and theta are for averaging.
      on_groups.enter_tuned(candidate_of(entrant, {entrant.weights}, options_),
                            entrant.gamma && !(family_.regressions && options_.weights.empty())
                                ? OwnParameters::given
                                : OwnParameters::none);
    }
  }

  /// The summary compares one kind of guarantee, so after one that is too costly it tries no more.
  void record_guarantee(const Topology& topology, const Candidate& candidate, const Contender& pace,
                        Contender& entry) {
    if (!affords_global_rates_ || std::isnan(entry.certified_gap)) return;
    record_global_rate(
        Laplacian(topology, candidate.weights(), entry.gamma), family_.curvature, entry.theta,
        Plan(context_).global_rate_after_tuning(topology.iteration_work() * length_of(pace)),
        entry);
    affords_global_rates_ = !std::isnan(entry.global_gap);
  }

  /// They cannot use the fused kernel, so a run takes ten times as long as the `first` heuristic's.
  void enter_local_rules(const Subject& subject, const Topology& topology, std::size_t first,
                         RaceOnGroups& on_groups) {
    const Contender& pace = race_.contenders[first];
    const double iterations = length_of(pace);
    if (options_.runs * iterations * topology.iteration_work() <=
        Plan(context_).local_rules_race_work) {
      on_groups.enter_local_rules(subject, static_cast<int>(2 * iterations) + 100);
    } else {
      race_.notes.push_back(
          fmt::format("the rules that tune themselves are too slow to race on the {} groups: give "
                      "fewer `runs`, or more `effort`",
                      pace.grouping));
    }
  }

  static bool is_a_rival(const Weighting& chosen, const Subject& subject) {
    const auto heuristic = heuristics.find(chosen.name);
    const auto rival = heuristic ? subject.heuristic(*heuristic) : std::nullopt;
    return rival && rival->weights == chosen.weights;
  }

  /// On averaging, whatever the race's problems are.
  Weighting designed(Grouping grouping, Objective objective) {
    return design_for_race(options_, race_, [&](DesignOptions options) {
      options.grouping = grouping;
      options.objective = objective;
      options.curvature = family_.curvature;
      const Design made = design_network(network_, options, Figures::own_worst_case);
      return RacedDesign{made.weighting(), made.status};
    });
  }

  LocalRules rules_;
  const Network& network_;
  const NetworkData& data_;
  const VerifyOptions& options_;
  Context context_;
  Heuristics heuristics_;
  TestFamily family_;
  std::vector<Objective> objectives_;
  std::vector<GroupsToRace> all_groups_;
  bool affords_global_rates_ = true;
  Race race_{.runs = options_.runs};
};

}  // namespace

Race detail::race_weights(const Network& network, const VerifyOptions& options) {
  edgetune::validate(options, NetworkData::of(network));
  return NetworkRace(network, options, LocalRules::left_out).run();
}

Race verify(const Network& network, const VerifyOptions& options) {
  validate(options, NetworkData::of(network));
  if (options.method != Algorithm::whadmm) return race_mixing_rules(network, options);
  return NetworkRace(network, options, LocalRules::raced).run();
}

}  // namespace edgetune
