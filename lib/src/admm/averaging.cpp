#include "admm/averaging.hpp"

#include <algorithm>

namespace edgetune::detail {

AveragingProblem AveragingProblem::draw(const Topology& topology, const Curvature& curvature,
                                        Random random, int columns) {
  AveragingProblem problem{Vector(topology.nodes), Block(topology.nodes, columns)};
  for (int i = 0; i < topology.nodes; ++i) {
    const int node = topology.node_at[i];
    Random own = random.branch(node);
    problem.q[i] = own.uniform(curvature.alpha(node), curvature.beta(node));
    for (int c = 0; c < columns; ++c) problem.b[i][c] = own.uniform(0, topology.nodes);
  }
  return problem;
}

Problem AveragingProblem::in_user_order(const Topology& topology) const {
  Vector curvatures(q.size());
  Vector rows(dimension * q.size());
  for (int i = 0; i < topology.nodes; ++i) {
    const std::ptrdiff_t node = topology.node_at[i];
    curvatures[node] = q[i];
    std::copy_n(b[i], dimension, rows.begin() + dimension * node);
  }
  return averaging(std::move(curvatures), std::move(rows));
}

Vector typical_curvatures(const Topology& topology, const Curvature& curvature) {
  return topology.in_vertex_order(
      [&](int node) { return (curvature.alpha(node) + curvature.beta(node)) / 2; });
}

}  // namespace edgetune::detail
