#include "design/design.hpp"

#include "design/links/link_search.hpp"
#include "design/problem/on_groups.hpp"
#include "network/weighting.hpp"
#include "problem/builtin.hpp"
#include "problem/known_links.hpp"

namespace edgetune {
namespace {

using namespace detail;

/// Every star with a centre is a part of a whole star, whose weights can choose among its members.
ProblemDesign design_with_grouping(const ProblemData& problem, const DesignOptions& options,
                                   Figures figures) {
  if (options.grouping != Grouping::designed) return design_on_groups(problem, options, figures);
  DesignSeries series(options);
  std::optional<ProblemDesign> best;
  int left = problem.network && !options.weights ? 2 : 1;
  for (const Grouping grouping : {Grouping::greedy, Grouping::stars}) {
    if (left == 0 || series.is_interrupted()) break;
    DesignOptions chosen = series.next(left--);
    chosen.grouping = grouping;
    ProblemDesign made = design_on_groups(problem, chosen, figures);
    series.note(made.status);
    if (!best || cost_of(made, options) < cost_of(*best, options)) best = std::move(made);
  }
  best->status = series.status(best->status);
  return *best;
}

/// The links are chosen on averaging over those that join the holders of some variable.
ProblemDesign design_on_few_links(const ProblemData& problem, DesignOptions options) {
  // Greedy groups would leave some kept links idle.
  if (options.redundant && options.grouping != Grouping::stars) options.grouping = Grouping::edges;
  Context context(options.control);
  const std::vector<Edge> useful =
      links_of(heuristic_weights(problem, Heuristic::uniform, Grouping::edges, context).groups);
  const Network among = Network::from_edges(problem.nodes.node_count, useful);
  if (among.component_count() > 1)
    refuse("`links` needs a problem whose shared variables connect all its nodes");
  const auto design_on = [&](const std::vector<Edge>* links, const DesignOptions& timed) {
    if (links == nullptr) return design_with_grouping(problem, timed, Figures::all);
    std::vector<Edge> kept;
    for (const auto [a, b] : *links) {
      const auto [low, high] = std::minmax(problem.in_network[a], problem.in_network[b]);
      kept.push_back({low, high});
    }
    sort_distinct(kept);
    ProblemData fewer = problem;
    fewer.network = with_links(NetworkData::of(*problem.network), std::move(kept));
    return design_with_grouping(fewer, timed, Figures::all);
  };
  return design_with_links(NetworkData::of(among), {holder_sets(problem), options.redundant},
                           Curvature(), options, design_on);
}

}  // namespace

ProblemDesign detail::design_problem(const ProblemData& problem, const DesignOptions& options,
                                     Figures figures) {
  goal_of(options);
  if (is_spectral(options.objective)) {
    refuse("the objective {} is for networks: a problem is designed for its iterations",
           to_string(options.objective));
  }
  if (options.curvature) refuse("curvature is for networks: a problem has its own");
  validate_rules(problem, rules_of(options), options.grouping == Grouping::coordinator);
  if (options.symmetric && options.weights && !options.weights->by_member.empty())
    refuse(
        "`symmetric` gives all members one penalty, and the weights give each its own: choose one");
  validate(options.warm_start);
  KnownLinks(problem).require(options.link_losses);
  if (options.gamma) require_positive("gamma", *options.gamma);
  validate_links(options, problem.network ? &NetworkData::of(*problem.network) : nullptr);
  return options.links ? design_on_few_links(problem, options)
                       : design_with_grouping(problem, options, figures);
}

ProblemDesign design(const ConsensusProblem& problem, const DesignOptions& options) {
  return design_problem(ProblemData::of(problem), options, Figures::all);
}

ProblemDesign design(const Problem& problem, const Network& network, const DesignOptions& options) {
  if (problem.node_count != network.node_count()) {
    refuse("the problem has {} nodes, but the network has {}", problem.node_count,
           network.node_count());
  }
  require_connected(NetworkData::of(network));
  ProblemData data = problem_data(problem, Metric::matrix);
  data.nodes.names = NetworkData::of(network).names;
  data.nodes.first_number = NetworkData::of(network).first_number;
  data.network = network;
  data.in_network = indices(problem.node_count);
  ProblemDesign result = design_problem(data, options, Figures::all);
  if (result.metric == Metric::scalar) result.shared.clear();  // Then they are plain weights.
  return result;
}

}  // namespace edgetune
