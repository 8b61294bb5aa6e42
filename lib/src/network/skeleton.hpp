// The few links that hold a graph together.
#pragma once

#include <algorithm>

#include "network/graph.hpp"

namespace edgetune::detail {

struct Skeleton {
  /// For each link: true for a spanning forest, and with `redundant` for enough other links that
  /// none of the forest's is a bridge, unless it is one in the whole graph.
  std::vector<bool> has;
  std::vector<bool> is_bridge{};  ///< In the whole graph. Only `redundant` finds them.
};

/// It prefers the earlier links.
Skeleton skeleton_of(int node_count, const std::vector<Edge>& links, bool redundant);

inline std::vector<bool> bridges_among(int node_count, const std::vector<Edge>& links) {
  return skeleton_of(node_count, links, true).is_bridge;
}

inline int count_bridges(int node_count, const std::vector<Edge>& links) {
  return static_cast<int>(std::ranges::count(bridges_among(node_count, links), true));
}

}  // namespace edgetune::detail
