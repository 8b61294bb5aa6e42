// Distances in the graph of nodes and groups, whose vertex n + j is group j.
#pragma once

#include "network/graph.hpp"

namespace edgetune::detail {

struct Centre {
  Sweep sweep;       ///< From a vertex whose farthest node is nearest, or nearly so.
  int diameter = 0;  ///< In groups crossed; a lower bound where the sweeps ran out.
};

/// For connected groups, with `graph` their bipartite graph. With `avoids_pairs` the centre is no
/// group of two.
Centre find_centre(const Graph& graph, int node_count, bool avoids_pairs);

}  // namespace edgetune::detail
