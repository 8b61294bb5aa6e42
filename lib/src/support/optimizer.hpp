// NLopt, with its rough edges covered: an exception passes through, a failed line search is not an
// error, and the best point seen is kept whatever NLopt returns.
#pragma once

#include "support/basics.hpp"
#include "support/function_ref.hpp"

namespace edgetune::detail {

/// Returns the value at x, and writes the gradient unless that is empty.
using Loss = FunctionRef<double(std::span<const double> x, std::span<double> gradient)>;

struct DescentLimits {
  int evaluations;
  /// Stop once the last 10 evaluations together gained less than this.
  double least_gain;
  /// The first step is this times the gradient. It also lifts the gradient over NLopt's fixed
  /// threshold of 1e-8.
  double first_step;
};

/// L-BFGS. `x` always holds the best point so far.
void descend(Loss loss, Vector& x, const DescentLimits& limits);

struct SimplexLimits {
  Vector lower;
  Vector upper;
  Vector first_steps;
  int evaluations;
  double resolution;
};

/// Nelder-Mead, for a few variables and no gradient.
void search_simplex(Loss loss, Vector& x, const SimplexLimits& limits);

}  // namespace edgetune::detail
