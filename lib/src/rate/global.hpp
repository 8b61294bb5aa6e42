// The guarantee for all costs that are alpha-strongly convex and beta-smooth, from any start. By
// the circle criterion the error is at most a constant times rho^k when
//
//   (d) the iteration for the centres of the ranges has no pole with |mu| >= rho, but mu = 1
//   (e) the gain of resolvent.hpp is below 1 on the whole circle |mu| = rho
//
// Both are proved for every point, by covering the ring and the circle with samples.
#pragma once

#include <edgetune/curvature.hpp>

#include "spectral/laplacian.hpp"

namespace edgetune::detail {

/// 1 - rho, rounded down by at most 2%. NaN where that needs more than `most_work` multiply-adds,
/// or where an eigen-solve fails.
double global_gap(const Laplacian& penalties, const Curvature& curvature, double theta,
                  double most_work);

/// For Rates and a Contender alike.
template <class Row>
void record_global_rate(const Laplacian& penalties, const Curvature& curvature, double theta,
                        double most_work, Row& row) {
  penalties.context().begin("global rate");
  row.global_gap = global_gap(penalties, curvature, theta, most_work);
  row.global_rate = 1 - row.global_gap;
}

}  // namespace edgetune::detail
