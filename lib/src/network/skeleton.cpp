#include "network/skeleton.hpp"

#include "support/basics.hpp"

namespace edgetune::detail {
namespace {

/// A rooted forest, in which each link that lies on a cycle is contracted.
class Cycles {
 public:
  Cycles(int node_count, const std::vector<Edge>& forest)
      : parent_(node_count, -1), depth_(node_count), top_(indices(node_count)) {
    const Graph graph(node_count, forest);
    std::vector<int> queue;
    for (int root = 0; root < node_count; ++root) {
      if (parent_[root] >= 0) continue;
      queue = {parent_[root] = root};
      for (int head = 0; head < count(queue); ++head) {
        for (const int next : graph.neighbors(queue[head])) {
          if (parent_[next] >= 0) continue;
          parent_[next] = queue[head];
          depth_[next] = depth_[queue[head]] + 1;
          queue.push_back(next);
        }
      }
    }
  }

  /// Returns how many of the forest's links this one puts on their first cycle.
  int close(Edge link) {
    int covered = 0;
    for (int a = top_of(link.source), b = top_of(link.target); a != b; a = top_of(a), ++covered) {
      if (depth_[a] < depth_[b]) std::swap(a, b);
      top_[a] = parent_[a];
    }
    return covered;
  }

  bool has_contracted(Edge link) { return top_of(link.source) == top_of(link.target); }

 private:
  int top_of(int node) {
    while (top_[node] != node) node = top_[node] = top_[top_[node]];
    return node;
  }

  std::vector<int> parent_;
  std::vector<int> depth_;
  std::vector<int> top_;
};

}  // namespace

Skeleton skeleton_of(int node_count, const std::vector<Edge>& links, bool redundant) {
  Skeleton skeleton{std::vector<bool>(links.size())};
  std::vector<Edge> forest;
  Components components(node_count);
  for (int e = 0; e < count(links); ++e) {
    if (components.root(links[e].source) == components.root(links[e].target)) continue;
    components.join(links[e].source, links[e].target);
    skeleton.has[e] = true;
    forest.push_back(links[e]);
  }
  if (!redundant) return skeleton;
  Cycles cycles(node_count, forest);
  for (int e = 0; e < count(links); ++e) {
    if (!skeleton.has[e]) skeleton.has[e] = cycles.close(links[e]) > 0;
  }
  for (const Edge link : links) skeleton.is_bridge.push_back(!cycles.has_contracted(link));
  return skeleton;
}

}  // namespace edgetune::detail
