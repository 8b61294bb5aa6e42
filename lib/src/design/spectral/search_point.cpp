#include "design/spectral/search_point.hpp"

#include <algorithm>

namespace edgetune::detail {
namespace {

Vector squares_of(std::span<const double> roots) {
  Vector squares(roots.size());
  for (int k = 0; k < count(roots); ++k) squares[k] = square(roots[k]) + least_weight;
  return squares;
}

}  // namespace

SearchPoint::SearchPoint(const Groups& groups, const Vector& weights, Form form)
    : values(weights), groups_(groups), form_(form) {
  const double floor = 0.1 * mean(weights);
  for (double& value : values) {
    if (form == Form::any_sign) {
      value /= units_.emplace_back(2 * std::sqrt(std::abs(value) + floor));
    } else {
      value = std::sqrt(value);
    }
  }
}

Vector SearchPoint::weights_at(std::span<const double> x) const {
  if (form_ == Form::roots) return squares_of(x);
  if (form_ == Form::roots_of_shares) return levelled(groups_, squares_of(x));
  Vector weights(x.size());
  for (int k = 0; k < count(x); ++k)
    weights[k] = units_[k] * x[k] + std::copysign(least_weight, x[k]);
  return weights;
}

Vector SearchPoint::gradient_at(std::span<const double> x, Vector by_weight) const {
  if (form_ == Form::roots_of_shares) {
    Vector squares = squares_of(x);
    const Vector totals = sums_by_node(groups_, squares);
    for (int k = 0; k < count(x); ++k) squares[k] *= by_weight[k];
    const Vector weighted = sums_by_node(groups_, squares);
    for (int k = 0; k < count(x); ++k) {
      const int node = groups_.members[k];
      by_weight[k] = (by_weight[k] - weighted[node] / totals[node]) / totals[node];
    }
  }
  for (int k = 0; k < count(x); ++k) by_weight[k] *= form_ == Form::any_sign ? units_[k] : 2 * x[k];
  return by_weight;
}

}  // namespace edgetune::detail
