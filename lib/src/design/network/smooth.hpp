// The smooth design minimizes tr (L^+ Q)^3 at a fixed total weight, for typical curvatures Q. It
// lifts all the slow modes, not just the slowest, and so needs fewer iterations than the weights
// with the best lambda2. At its optimum every incidence has the same gradient g, which the update
// w <- w g^(1/4) reaches in a few dozen steps.
#pragma once

#include "evaluate/space.hpp"
#include "support/budget.hpp"

namespace edgetune::detail {

/// More steps gain about 1%. On an expander each costs more, and gains less.
inline int smoothing_steps(const Topology& topology) {
  return topology.is_large_expander() || topology.context.effort() == Effort::low ? 12 : 30;
}

enum class Fixed { total_weight, each_degree };

/// Improves `weights` in place, so that a stop keeps the steps that were done.
void smooth(const DesignSpace& space, const Vector& curvatures, int steps, Vector& weights,
            Fixed fixed = Fixed::total_weight);

}  // namespace edgetune::detail
