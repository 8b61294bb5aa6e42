#pragma once

#include "evaluate/space.hpp"

namespace edgetune::detail {

/// The variables of a spectral search, and the weights that they stand for.
class SearchPoint {
 public:
  enum class Form {
    /// w = x^2. Weights that belong near zero get there, and the rest share one scale of curvature.
    roots,
    /// The same, divided by the node's degree, which so stays at 1.
    roots_of_shares,
    /// w = x times a fixed unit, of the size that roots would have at the start.
    any_sign
  };

  SearchPoint(const Groups& groups, const Vector& weights, Form form);

  Vector weights_at(std::span<const double> x) const;
  /// The chain rule.
  Vector gradient_at(std::span<const double> x, Vector by_weight) const;

  Vector values;

 private:
  const Groups& groups_;
  Form form_;
  Vector units_;
};

}  // namespace edgetune::detail
