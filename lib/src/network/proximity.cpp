#include "network/proximity.hpp"

#include <nanoflann.hpp>

#include <algorithm>

#include "network/graph.hpp"
#include "support/basics.hpp"
#include "support/limits.hpp"
#include "support/memory.hpp"

namespace edgetune::detail {
namespace {

// NOLINTBEGIN(readability-identifier-naming): nanoflann calls these by name.
struct Cloud {
  std::size_t kdtree_get_point_count() const { return positions.size(); }
  double kdtree_get_pt(std::size_t point, std::size_t axis) const { return positions[point][axis]; }
  template <class Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }

  const std::vector<Position>& positions;
};

/// The points of a search within a squared distance.
struct Ball {
  using DistanceType = double;
  using IndexType = std::uint32_t;
  double worstDist() const { return reach; }
  bool addPoint(double /*distance*/, std::uint32_t point) {
    points.push_back(static_cast<int>(point));
    return true;
  }
  static bool full() { return true; }
  static void sort() {}

  double reach = 0;
  std::vector<int> points{};
};
// NOLINTEND(readability-identifier-naming)

using Tree =
    nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Cloud>, Cloud, 3>;

}  // namespace

std::vector<Edge> close_pairs(const std::vector<Position>& positions, double radius, int nearest) {
  constexpr double rounding = 1 + 1e-11;  // So that points typed at the radius lie within it.
  constexpr double bytes_per_link = 100;
  const double memory = memory_limit();
  const Cloud cloud{positions};
  const Tree tree(3, cloud);
  const std::size_t wanted =
      std::min(nearest + std::size_t{1}, positions.size());  // With the point itself.
  std::vector<std::uint32_t> found(wanted);
  Vector distances(wanted);
  std::vector<Edge> edges;
  Ball ball;
  for (int node = 0; node < count(positions); ++node) {
    ball.reach = square(radius);
    if (nearest > 0) {
      tree.knnSearch(positions[node].data(), wanted, found.data(), distances.data());
      ball.reach = std::min(ball.reach, distances.back());
    }
    ball.reach = rounding * ball.reach + std::numeric_limits<double>::min();
    ball.points.clear();
    tree.findNeighbors(ball, positions[node].data(), {});
    for (const int other : ball.points) {
      if (other > node || (other < node && nearest > 0))
        edges.push_back({std::min(node, other), std::max(node, other)});
    }
    if (edges.size() > limits::entries)
      refuse("the close pairs pass the size limit of {} links", limits::entries);
    require_memory("linking the close pairs", bytes_per_link * count(edges), memory);
  }
  if (nearest > 0) sort_distinct(edges);
  return edges;
}

}  // namespace edgetune::detail
