// Residual balancing: the usual way to do without a tuned penalty, and so a rival of every design.
#pragma once

#include "admm/whadmm.hpp"

namespace edgetune::detail {

enum class Balancing {
  none,
  /// Boyd et al. (2011), section 3.4.1: after each iteration, double or halve rho where one
  /// residual is ten times the other.
  boyd,
  /// As in OSQP: every 25 iterations, scale rho by the root of the ratio of the relative residuals,
  /// where that changes it fivefold.
  relative
};

/// Changes gamma as the rule says, after that many iterations. The penalties must be uniform.
void rebalance(Whadmm& whadmm, Balancing rule, int iterations);

/// |multipliers| / |x| after the latest iteration: a penalty in the problem's own units.
double natural_penalty(Whadmm& whadmm);

}  // namespace edgetune::detail
