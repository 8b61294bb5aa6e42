// The curvature of a node's own cost, as its steps have shown it. It turns a force into a distance
// in the user's units, whatever the penalties have become.
#pragma once

#include "support/numbers.hpp"

namespace edgetune::detail::agent {

struct Stiffness {
  /// After x has taken a step of that size. The large steps count most, and rounding hardly at all.
  void observe(const Vector& gradient, double step) {
    double change = 0;
    for (int c = 0; c < count(gradient); ++c)
      change =
          std::max(change, std::abs(gradient[c] - std::exchange(last_gradient[c], gradient[c])));
    if (!std::exchange(has_last, true)) return;
    gradient_path += change;
    path += step;
  }

  /// The cost may have changed.
  void forget() {
    has_last = false;
    gradient_path = path = 0;
  }

  double value() const { return path > 0 ? gradient_path / path : 0; }

  Vector last_gradient;
  bool has_last = false;
  double gradient_path = 0;
  double path = 0;
};

}  // namespace edgetune::detail::agent
