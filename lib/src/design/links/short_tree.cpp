#include "design/links/short_tree.hpp"

#include <algorithm>

#include "support/budget.hpp"

namespace edgetune::detail {
namespace {

struct ExchangePlan {
  int starts;
  int passes;  ///< Over all links. The first few gain the most.
};

ExchangePlan plan_exchanges(int links) {
  return {affordable(2e4, links, 1, 64), affordable(2e6, links, 3, 20)};
}

class RootedTree {
 public:
  /// Of shortest paths.
  RootedTree(const Graph& graph, int root) : parent_(graph.size(), root), size_(graph.size(), 1) {
    const Sweep sweep = sweep_from(graph, root);
    for (int place = graph.size() - 1; place > 0; --place) {
      const int node = sweep.order[place];
      parent_[node] = std::ranges::min(graph.neighbors(node), {},
                                       [&](int other) { return sweep.depth[other]; });
      size_[parent_[node]] += size_[node];
    }
  }

  bool has(Edge link) const {
    return parent_[link.source] == link.target || parent_[link.target] == link.source;
  }

  double wiener_index() const {
    double total = 0;
    for (const double size : size_) total += size * (count(size_) - size);
    return total;
  }

  /// The node whose removal leaves no part with more than half of the nodes.
  int centroid() const {
    return std::ranges::min(indices(count(size_)), {}, [&](int i) {
      return 2 * size_[i] > count(size_) ? size_[i] : infinity;
    });
  }

  /// Takes the link in exchange for the one on its cycle whose loss costs least. False where that
  /// is the link itself.
  bool exchange(Edge link) {
    // The two ways up to where they meet. A subtree is smaller than those above it.
    for (auto& way : ways_) way.clear();
    const std::array ends{link.source, link.target};
    for (std::array at = ends; at[0] != at[1];) {
      const int side = size_[at[0]] < size_[at[1]] ? 0 : 1;
      ways_[side].push_back(std::exchange(at[side], parent_[at[side]]));
    }
    const int cut = cheapest_cut();
    if (cut == 0) return false;
    const int side = cut <= count(ways_[0]) ? 0 : 1;
    const int last = side == 0 ? cut - 1 : count(ways_[0]) + count(ways_[1]) - cut;
    hang(ways_[side], last, ends[1 - side], ways_[1 - side]);
    return true;
  }

 private:
  /// Around the cycle from the new link, let p count the nodes that hang on it before each link.
  /// Without link j, link i has |p_i - p_j| nodes on one side.
  int cheapest_cut() {
    const double n = count(size_);
    places_ = {0};
    for (const int node : ways_[0]) places_.push_back(size_[node]);
    for (int k = count(ways_[1]) - 1; k >= 0; --k) places_.push_back(n - size_[ways_[1][k]]);
    const double total = sum(places_);
    const int length = count(places_);
    std::pair best{infinity, 0};
    double before = 0;
    for (int j = 0; j < length; before += places_[j++]) {
      const double p = places_[j];
      const double distances = (2 * j - length) * p + total - 2 * before;
      best = std::min(best, {n * distances + 2 * p * total - length * square(p), j});
    }
    return best.second;
  }

  /// Cuts above way[last], and hangs that subtree on `support` by way[0].
  void hang(const std::vector<int>& way, int last, int support, const std::vector<int>& other_way) {
    const int moved = size_[way[last]];
    for (int k = last + 1; k < count(way); ++k) size_[way[k]] -= moved;
    for (const int node : other_way) size_[node] += moved;
    for (int k = last; k >= 0; --k) {
      parent_[way[k]] = k > 0 ? way[k - 1] : support;
      size_[way[k]] = moved - (k > 0 ? size_[way[k - 1]] : 0);
    }
  }

  std::vector<int> parent_;
  std::vector<int> size_;
  std::array<std::vector<int>, 2> ways_;
  Vector places_;
};

}  // namespace

std::vector<bool> short_tree(int node_count, const std::vector<Edge>& links, Context& context) {
  const Graph graph(node_count, links);
  const ExchangePlan plan = plan_exchanges(count(links));
  Random random = context.random(Stream::probes);
  std::optional<RootedTree> best;
  for (int start = 0; start < plan.starts; ++start) {
    RootedTree tree(graph, random.below(node_count));
    if (start % 2 == 0) {
      for (int move = 0; move < 3; ++move) tree = RootedTree(graph, tree.centroid());
    }
    std::vector<Edge> order = links;
    for (int k = count(order) - 1; k > 0; --k) std::swap(order[k], order[random.below(k + 1)]);
    for (int pass = 0; pass < plan.passes; ++pass) {
      context.poll();
      if (std::ranges::count_if(
              order, [&](Edge link) { return !tree.has(link) && tree.exchange(link); }) == 0)
        break;
    }
    if (!best || tree.wiener_index() < best->wiener_index()) best = std::move(tree);
  }
  std::vector<bool> is_kept(links.size());
  std::transform(links.begin(), links.end(), is_kept.begin(),
                 [&](Edge link) { return best->has(link); });
  return is_kept;
}

}  // namespace edgetune::detail
