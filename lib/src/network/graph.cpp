#include "network/graph.hpp"

#include <algorithm>
#include <queue>

#include "support/basics.hpp"

namespace edgetune::detail {

void sort_distinct(std::vector<Edge>& edges) {
  std::ranges::sort(edges, {}, ends_of);
  edges.erase(std::unique(edges.begin(), edges.end(),
                          [](Edge a, Edge b) { return ends_of(a) == ends_of(b); }),
              edges.end());
}

Graph::Graph(int node_count, const std::vector<Edge>& edges)
    : begin(node_count + 1), neighbor(2 * edges.size()), edge(2 * edges.size()) {
  for (const auto& [source, target] : edges) {
    ++begin[source + 1];
    ++begin[target + 1];
  }
  std::partial_sum(begin.begin(), begin.end(), begin.begin());
  std::vector<int> next = begin;
  for (int e = 0; e < count(edges); ++e) {
    const auto [source, target] = edges[e];
    neighbor[next[source]] = target;
    edge[next[source]++] = e;
    neighbor[next[target]] = source;
    edge[next[target]++] = e;
  }
}

std::vector<Edge> bipartite_edges(const Groups& groups) {
  std::vector<Edge> edges;
  edges.reserve(groups.members.size());
  for (int j = 0; j < groups.size(); ++j) {
    for (const int node : groups[j]) edges.push_back({node, groups.node_count + j});
  }
  return edges;
}

Sweep sweep_from(const Graph& graph, int root) {
  Sweep sweep{{root}, std::vector<int>(graph.size(), -1)};
  sweep.depth[root] = 0;
  for (int head = 0; head < count(sweep.order); ++head) {
    const int node = sweep.order[head];
    for (const int next : graph.neighbors(node)) {
      if (sweep.depth[next] >= 0) continue;
      sweep.depth[next] = sweep.depth[node] + 1;
      sweep.order.push_back(next);
    }
  }
  return sweep;
}

Sweep sweep_by_length(const Graph& graph, int root, std::span<const double> lengths) {
  Sweep sweep{{}, std::vector<int>(graph.size(), -1), std::vector<int>(graph.size(), -1)};
  using Offer = std::tuple<double, int, int>;  // A distance, a node, and the edge that leads there.
  std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers;
  for (offers.emplace(0, root, -1); !offers.empty();) {
    const auto [distance, node, by] = offers.top();
    offers.pop();
    if (sweep.depth[node] >= 0) continue;
    sweep.order.push_back(node);
    sweep.depth[node] = 0;
    for (int entry = graph.begin[node]; entry < graph.begin[node + 1]; ++entry) {
      const int other = graph.neighbor[entry];
      if (graph.edge[entry] == by) {
        sweep.up[node] = entry;
        sweep.depth[node] = sweep.depth[other] + 1;
      } else if (sweep.depth[other] < 0) {
        offers.emplace(distance + lengths[graph.edge[entry]], other, graph.edge[entry]);
      }
    }
  }
  return sweep;
}

Sweep sweep_from_rim(const Graph& graph) {
  return sweep_from(graph, sweep_from(graph, 0).order.back());
}

Components::Components(int node_count) : parent_(indices(node_count)), count_(node_count) {}

void Components::join(int a, int b) {
  a = root(a);
  b = root(b);
  if (a == b) return;
  parent_[std::max(a, b)] = std::min(a, b);
  --count_;
}

void Components::join(const Groups& groups) {
  for (int j = 0; j < groups.size(); ++j) {
    for (const int node : groups[j]) join(groups[j].front(), node);
  }
}

int Components::root(int node) {
  while (parent_[node] != node) node = parent_[node] = parent_[parent_[node]];
  return node;
}

}  // namespace edgetune::detail
