// Distances in the graph of nodes and groups, whose vertex n + j is group j.
#pragma once

#include "network/graph.hpp"

namespace edgetune::detail {

struct Centre {
  Sweep sweep;             ///< From a vertex whose farthest node is nearest, or nearly so.
  int diameter = 0;        ///< In groups crossed; a lower bound where the sweeps ran out.
  int diameter_bound = 0;  ///< The same, or then an upper bound.
};

/// For connected groups, with `graph` their bipartite graph. With `avoids_pairs` the centre is no
/// group of two. Each of its two searches may make so many `visits`.
Centre find_centre(const Graph& graph, int node_count, bool avoids_pairs, double visits = 5e7);

/// No two nodes that the groups join are more groups apart. It is exact on all but large networks.
int diameter_bound(Groups groups);

}  // namespace edgetune::detail
