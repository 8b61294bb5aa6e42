#include "network/centre.hpp"

#include <algorithm>

#include "support/budget.hpp"
#include "support/numbers.hpp"

namespace edgetune::detail {
namespace {

int farthest_node(const Sweep& sweep, int node_count) {
  return *std::find_if(sweep.order.rbegin(), sweep.order.rend(),
                       [&](int vertex) { return vertex < node_count; });
}

}  // namespace

/// Each far node that is found bounds every vertex's reach from below. The vertex with the least
/// bound is tried, and its farthest node is the next to be added, until a bound is met.
Centre find_centre(const Graph& graph, int node_count, bool avoids_pairs, double visits) {
  const int sweeps = affordable(visits, count(graph.neighbor), 8, 1 << 20);
  std::vector<int> least_reach(graph.size());
  for (int group = node_count; avoids_pairs && group < graph.size(); ++group) {
    if (graph.degree(group) == 2) least_reach[group] = graph.size();
  }
  Centre centre;
  const auto sweep_from_node = [&](int node) {
    Sweep sweep = sweep_from(graph, node);
    centre.diameter = std::max(centre.diameter, sweep.depth[farthest_node(sweep, node_count)] / 2);
    return sweep;
  };
  int reach = graph.size();
  for (int used = 0; used < sweeps; used += 2) {
    const auto least = std::ranges::min_element(least_reach);
    if (*least >= reach) break;
    Sweep tried = sweep_from(graph, static_cast<int>(least - least_reach.begin()));
    const int far = farthest_node(tried, node_count);
    *least = tried.depth[far];
    if (*least < reach) std::tie(reach, centre.sweep) = std::pair(*least, std::move(tried));
    const Sweep back = sweep_from_node(far);
    std::ranges::transform(least_reach, back.depth, least_reach.begin(),
                           [](int a, int b) { return std::max(a, b); });
  }
  // Two nodes within d steps of the centre are at most d groups apart, so only deeper ones can be
  // the end of a longer path (Crescenzi et al., 2013).
  auto vertex = centre.sweep.order.rbegin();
  for (int left = sweeps - 8; left > 0 && centre.sweep.depth[*vertex] > centre.diameter; ++vertex) {
    if (*vertex >= node_count) continue;
    sweep_from_node(*vertex);
    --left;
  }
  centre.diameter_bound = std::max(centre.diameter, centre.sweep.depth[*vertex]);
  return centre;
}

/// Where a problem falls into parts, one more group joins them, which shortens no path within one.
int diameter_bound(Groups groups) {
  constexpr double visits = 2e6;  // Every node may repeat this, and a loose bound only costs time.
  Components parts(groups.node_count);
  parts.join(groups);
  std::vector<int> roots = indices(groups.node_count);
  std::erase_if(roots, [&](int node) { return parts.root(node) != node; });
  if (roots.size() > 1) groups.add(roots);
  return find_centre(bipartite_graph(groups), groups.node_count, false, visits).diameter_bound;
}

}  // namespace edgetune::detail
