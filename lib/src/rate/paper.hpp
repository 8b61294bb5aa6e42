// The rate of Ma, Li and Giannakis, exactly as they publish it:
//
//     convexity = lambda2^2 / (beta lambda_max)        smoothness = d_max / alpha
//
// It is not a guarantee: docs/model.md has a ring that converges more slowly.
#pragma once

#include <edgetune/curvature.hpp>

#include "spectral/spectrum.hpp"

namespace edgetune::detail {

class PaperRate {
 public:
  PaperRate(const Spectrum& spectrum, const Curvature& curvature);

  double best_gamma() const;
  /// 1 - rate, at the best gamma.
  double best_gap(double theta) const;
  double gap(double gamma, double theta) const;
  /// The derivative of best_gap by the logarithm of the `bound` objective.
  double best_gap_slope(double theta) const;

 private:
  double convexity_;
  double smoothness_;
};

}  // namespace edgetune::detail
