// Place the nodes and the groups anywhere in space. Then for all weights
//
//     lambda2 / mean degree  <=  n * max_k |x_i - z_j|^2 / sum_i |x_i - mean x|^2.
//
// So every placement proves a bound. The low modes of good weights are a good placement.
#pragma once

#include "spectral/topology.hpp"

namespace edgetune::detail {

/// `placement` has a row for every vertex. A pair's group lies midway between its ends.
double connectivity_bound(const Topology& topology, ConstView placement);

/// Moves the placement so as to lower the bound, until that reaches `good_enough`.
double tightened_connectivity_bound(const Topology& topology, ConstView placement,
                                    double good_enough, int evaluations);

}  // namespace edgetune::detail
