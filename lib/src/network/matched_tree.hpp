// A node whose penalty equals the curvature behind it sends nothing of an error back. On a tree,
// give each incidence the summed curvature of all the nodes below it, and take gamma = theta = 1.
// Then the sums travel up and the answer travels down, and the run is exact after twice the tree's
// depth. The incidences outside the tree are *idle*: they keep a negligible weight.
#pragma once

#include "network/centre.hpp"
#include "support/basics.hpp"
#include "support/function_ref.hpp"

namespace edgetune::detail {

/// The share that idles, and what is left of theta, must not show at this tolerance.
inline double negligible_at(double tolerance) {
  return std::clamp(1e-3 * tolerance, 1e-15, 1e-9);
}

/// Calls visit(vertex, parent, edge) along the breadth-first tree of a sweep, children first.
void climb_tree(const Graph& graph, const Sweep& from_centre,
                FunctionRef<void(int, int, int)> visit);

/// On a breadth-first tree from the centre. An idle incidence has `idle_share` of the least
/// curvature.
Vector matched_tree(const Graph& graph, const Sweep& from_centre, const Vector& curvatures,
                    double idle_share);

/// The same groups without their idle members, but for centres, which still pass messages on.
Groups without_idle_members(const Groups& groups, const Vector& weights);

/// The links that only idle members use. Of a hypergraph, such members.
int idle_links_of(const Groups& groups, const Vector& weights, bool is_hypergraph);

/// Raises the idle weights to where they carry some of the load.
void raise_idle_members(const Groups& groups, Vector& weights);

}  // namespace edgetune::detail
