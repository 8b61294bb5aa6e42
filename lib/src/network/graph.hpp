#pragma once

#include <edgetune/weights.hpp>

#include <span>
#include <vector>

namespace edgetune::detail {

inline std::pair<int, int> ends_of(const Edge& edge) {
  return {edge.source, edge.target};
}

void sort_distinct(std::vector<Edge>& edges);

/// Adjacency lists. A node's neighbours stand in the order of its edges.
struct Graph {
  Graph(int node_count, const std::vector<Edge>& edges);

  int size() const { return static_cast<int>(begin.size()) - 1; }
  int degree(int node) const { return begin[node + 1] - begin[node]; }
  std::span<const int> neighbors(int node) const {
    return {neighbor.data() + begin[node], neighbor.data() + begin[node + 1]};
  }

  std::vector<int> begin;
  std::vector<int> neighbor;
  std::vector<int> edge;  ///< The edge behind each entry of `neighbor`.
};

/// One edge an incidence, from its node i to vertex n + j for its group j.
std::vector<Edge> bipartite_edges(const Groups& groups);

inline Graph bipartite_graph(const Groups& groups) {
  return {groups.node_count + groups.size(), bipartite_edges(groups)};
}

/// A breadth-first search.
struct Sweep {
  std::vector<int> order;  ///< The nodes that it reached, nearest first.
  std::vector<int> depth;  ///< For each node; -1 where it was not reached.
  /// For each node, its entry that leads to its parent. Where it is empty, any nearer node will do.
  std::vector<int> up{};
};

Sweep sweep_from(const Graph& graph, int root);

/// The tree of shortest paths in a connected graph, for one length an edge.
Sweep sweep_by_length(const Graph& graph, int root, std::span<const double> lengths);

/// A sweep from the rim of a connected graph. Its order keeps neighbours close in memory.
Sweep sweep_from_rim(const Graph& graph);

/// Union-find.
class Components {
 public:
  explicit Components(int node_count);
  void join(int a, int b);
  void join(const Groups& groups);
  /// The earliest node of this node's component.
  int root(int node);
  int count() const { return count_; }

 private:
  std::vector<int> parent_;
  int count_;
};

}  // namespace edgetune::detail
