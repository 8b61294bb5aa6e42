// A search has a budget of work, and knows the cost of its step. Work is counted in rough
// multiply-adds, of which a core does a few billion a second, and never by the clock, so that a
// seed gives one result.
#pragma once

#include <algorithm>
#include <array>

#include "support/context.hpp"

namespace edgetune::detail {

/// How many things of this cost fit in the budget, within bounds.
inline int affordable(double budget, double cost, int fewest, int most) {
  return static_cast<int>(std::clamp<double>(budget / cost, fewest, most));
}

/// The one of three values that goes with the call's effort.
template <class Value>
Value by_effort(const Context& context, Value low, Value normal, Value high) {
  return std::array{low, normal, high}[static_cast<int>(context.effort())];
}

}  // namespace edgetune::detail
