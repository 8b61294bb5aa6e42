// The derivative of a run's log error by its penalties and theta. It keeps the iterates of
// whadmm.hpp, and runs the transposed iteration back over them. A bar marks an adjoint:
//
//     r_bar = 2 theta a_bar        y = (sum_k S_k^T P_k S_k)^-1 sum_k S_k^T r_bar_k
//     g     = J sum_k R_k^T (2 P_k S_k y - r_bar_k)
//     a_bar_k += P_k (R_k g - S_k y)
//     P_bar_k += R_k g (a_k - R_k x)^T + S_k y (2 R_k x - a_k - S_k z)^T
#pragma once

#include "admm/trials.hpp"
#include "admm/whadmm.hpp"

namespace edgetune::detail {

struct PenaltyGradient {
  double loss = 0;
  Vector by_log_weight;
  std::vector<Vector> by_metric;  ///< In the shape of each metric, and not symmetrized.
  double by_theta = 0;
  int iterations = 0;
  double error = 0;  ///< After the last of them.
};

/// The loss is the mean log error over the later half of a run that ends at these limits, and under
/// a budget the last. Where the solution is unknown, the length of the two relative residuals
/// stands in for the error.
PenaltyGradient differentiate_run(const Method& method, const Instance& instance, RunLimits limits,
                                  Context& context);

}  // namespace edgetune::detail
