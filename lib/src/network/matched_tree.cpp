#include "network/matched_tree.hpp"

#include <algorithm>

#include "network/grouping.hpp"
#include "network/weighting.hpp"

namespace edgetune::detail {
namespace {

// Both are shares of the least degree.
constexpr double idle_below = 1e-6;
constexpr double least_awake = 1e-3;

double least_degree(const Groups& groups, const Vector& weights) {
  return std::ranges::min(sums_by_node(groups, weights));
}

}  // namespace

/// Each vertex joins its first neighbor that is nearer the centre. Choosing by the curvature that a
/// parent carries, the most or the least, gains nothing.
void climb_tree(const Graph& graph, const Sweep& from_centre,
                FunctionRef<void(int, int, int)> visit) {
  const auto& [order, depth, chosen] = from_centre;
  for (auto vertex = order.rbegin(); vertex + 1 != order.rend(); ++vertex) {
    int up = chosen.empty() ? graph.begin[*vertex] : chosen[*vertex];
    while (depth[graph.neighbor[up]] >= depth[*vertex]) ++up;
    visit(*vertex, graph.neighbor[up], graph.edge[up]);
  }
}

Vector matched_tree(const Graph& graph, const Sweep& from_centre, const Vector& curvatures,
                    double idle_share) {
  Vector below = curvatures;
  below.resize(graph.size());
  Vector weights(graph.neighbor.size() / 2, idle_share * std::ranges::min(curvatures));
  climb_tree(graph, from_centre, [&](int vertex, int parent, int incidence) {
    if (below[vertex] > 0) weights[incidence] = below[vertex];
    below[parent] += below[vertex];
  });
  return weights;
}

Groups without_idle_members(const Groups& groups, const Vector& weights) {
  const double least = idle_below * least_degree(groups, weights);
  Groups busy{.node_count = groups.node_count};
  std::vector<int> members;
  for (int j = 0; j < groups.size(); ++j) {
    members.clear();
    int working = 0;
    for (int k = groups.offsets[j]; k < groups.offsets[j + 1]; ++k) {
      working += static_cast<int>(weights[k] >= least);
      if (weights[k] >= least || groups.members[k] == groups.centers[j])
        members.push_back(groups.members[k]);
    }
    if (working > 1) busy.add(members, members.size() > 2 ? groups.centers[j] : Groups::no_center);
  }
  return busy;
}

int idle_links_of(const Groups& groups, const Vector& weights, bool is_hypergraph) {
  const Groups busy = without_idle_members(groups, weights);
  return is_hypergraph ? count(groups.members) - count(busy.members)
                       : count(links_of(groups)) - count(links_of(busy));
}

void raise_idle_members(const Groups& groups, Vector& weights) {
  const double least = least_awake * least_degree(groups, weights);
  for (double& weight : weights) weight = std::max(weight, least);
}

}  // namespace edgetune::detail
