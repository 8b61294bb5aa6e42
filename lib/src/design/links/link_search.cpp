#include "design/links/link_search.hpp"

#include "design/network/smooth.hpp"
#include "evaluate/averaging_study.hpp"
#include "evaluate/tuner.hpp"
#include "network/matched_tree.hpp"
#include "support/time_budget.hpp"

namespace edgetune::detail {
namespace {

/// How many of the sets of links that look best are designed in full.
int most_finalists(int links) {
  return links < 1000 ? 3 : 1;
}

/// A set whose rough count of messages is further behind the best than this is not worth a design.
constexpr double finalist_margin = 1.04;

/// On the smooth start, and with little tuning.
LinkTrial rough_trial(const LinkPruner& pruner, const Conditions& conditions, int node_count,
                      const DesignOptions& options, Context& context) {
  const Network network = Network::from_edges(node_count, pruner.links());
  const bool has_pairs = options.grouping == Grouping::edges;
  Groups groups =
      make_groups(NetworkData::of(network),
                  options.grouping == Grouping::designed ? Grouping::greedy : options.grouping);
  if (options.redundant) groups = with_all_links(std::move(groups), pruner.links());
  const Topology topology(groups, context);
  const DesignSpace space{groups, topology, options.symmetric};
  Vector weights = space.project(has_pairs ? pruner.weights() : Vector(groups.members.size(), 1));
  if (!has_pairs)
    smooth(space, typical_curvatures(topology, conditions.curvature), smoothing_steps(topology),
           weights);
  const Study study = averaging_study(space, conditions);
  Measured rough{{{std::move(weights)}}};
  tune(study, rough);
  const double iterations = rough.score();
  return {count(pruner.links()), iterations, iterations * study.traffic.messages};
}

/// The shortest tree, on which matched penalties end a run the soonest.
std::vector<Edge> links_of_matched_tree(const NetworkData& network, const DesignOptions& options) {
  const Groups groups = make_groups(
      network, options.grouping == Grouping::edges ? Grouping::edges : Grouping::greedy);
  const Graph graph = bipartite_graph(groups);
  const Centre centre = find_centre(graph, network.node_count, options.symmetric);
  return links_of(without_idle_members(
      groups, matched_tree(graph, centre.sweep, Vector(network.node_count, 1), 0)));
}

}  // namespace

void validate_links(const DesignOptions& options, const NetworkData* network) {
  if (!options.links) return;
  if (*options.links < 0 && options.links != fewest_links)
    refuse("links must be a count or the fewest, not {}", *options.links);
  if (options.links == fewest_links && options.budget > 0)
    refuse(
        "with a `budget` the fewest links always send the fewest messages: give `links` a count");
  if (network == nullptr) refuse("`links` needs a network beside the problem");
  if (network->is_hypergraph)
    refuse("{} is a hypergraph, which has no links to choose from", network->origin);
  if (options.weights) refuse("`weights` brings its own links, so it cannot go with `links`");
}

LinkCandidates search_links(const NetworkData& network, LinkRules rules, const Curvature& curvature,
                            const DesignOptions& options) {
  require_connected(network);
  const bool by_messages = options.links == fewest_links;
  const int wanted = by_messages ? 0 : *options.links;
  if (count(network.edges) <= wanted) return {};
  if (!by_messages && !rules.redundant && rules.sets.size() == 1 &&
      wanted < network.node_count - 1) {
    refuse("{} links cannot connect {} nodes: the least that works is {}", wanted,
           network.node_count, network.node_count - 1);
  }
  Context context(options.control, Effort::low);
  const Conditions conditions{Goal{options.theta, options.tolerance}, curvature};
  const bool is_redundant = rules.redundant;
  const bool spans_all = rules.sets.size() == 1;
  LinkPruner pruner(network.edges, std::move(rules),
                    conditions.middle_curvatures(network.node_count), goal_of(options).loss,
                    context);

  LinkCandidates result;
  std::vector<std::pair<double, std::vector<Edge>>> finalists;
  TimeBudget budget(context, options.time_limit);
  budget.run_until(1, [&] {
    do {
      pruner.weigh();
      context.begin(fmt::format("trying {} links", pruner.links().size()));
      result.trials.push_back(
          rough_trial(pruner, conditions, network.node_count, options, context));
      if (!by_messages || result.trials.size() == 1) continue;
      finalists.emplace_back(result.trials.back().messages, pruner.links());
      std::ranges::stable_sort(finalists, {}, [](const auto& finalist) { return finalist.first; });
      finalists.resize(std::min(count(finalists), most_finalists(count(network.edges))));
    } while (pruner.drop(wanted));
  });
  result.status = budget.status(Status::converged);
  for (auto& [messages, links] : finalists)
    if (messages <= finalist_margin * finalists.front().first)
      result.sets.push_back(std::move(links));
  if (by_messages && !is_redundant && spans_all)
    result.sets.push_back(links_of_matched_tree(network, options));
  if (by_messages) return result;

  while (pruner.drop(wanted)) {  // What a stop left undone.
  }
  if (count(pruner.links()) > wanted) {
    refuse("no choice of {} links was found that {}: the least that works is {}", wanted,
           options.redundant ? "has no new bridge" : "connects the holders of each variable",
           pruner.links().size());
  }
  result.sets = {pruner.links()};
  return result;
}

}  // namespace edgetune::detail
