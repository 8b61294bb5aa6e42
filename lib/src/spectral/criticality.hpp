// What the failure of each link would do to the slow modes, for all links at once. Without an edge
// b of conductance c, the trace of L^+ M grows by
//
//     c |M^(1/2) L^+ b|^2 / (1 - c b^T L^+ b)
//
// The divisor is the share of a current between its ends that takes other paths. That can be tiny,
// so it is not found as a difference, but as what is left on the edge of random flows once they are
// projected onto the cycles. Random forces give the numerator. Where a link carries several edges,
// each counts for what it adds to those before it.
#pragma once

#include "network/routes.hpp"
#include "spectral/laplacian.hpp"

namespace edgetune::detail {

/// That growth for each of the spare links, to about 2 / sqrt(probes) of itself. `mass` is in the
/// order of the vertices, and there are at most 64 probes.
Vector criticality(const Laplacian& laplacian, const Vector& mass, const Routes& spare, int probes);

}  // namespace edgetune::detail
