// A metric M = F F^T that moves by F <- F exp(S / 2), for a small symmetric S. So it stays positive
// definite, and a step means the same whatever the variables' units.
#pragma once

#include <edgetune/weights.hpp>

#include "dense/small_matrix.hpp"

namespace edgetune::detail {

/// The triangular F of a metric in any of its three forms.
Block lower_factor(ConstSpan metric, int size);
/// F F^T, so far from singular that it survives rounding, in our solver and the user's.
Vector metric_of_factor(const Block& factor, const Context& context);

class MetricFactor {
 public:
  /// From a metric of that shape or a simpler one. The shape is `diagonal` or `matrix`.
  MetricFactor(ConstSpan metric, int size, Metric shape);

  Vector metric(const Context& context) const;
  /// From the derivative by M to that by the entries of S, which it appends to `gradient`.
  void append_gradient(ConstSpan by_metric, Vector& gradient, const Context& context) const;
  /// Takes S from the front of `direction`, times -rate, and returns the rest.
  ConstSpan move(ConstSpan direction, double rate, const Context& context);

 private:
  int size_;
  Vector diagonal_;  ///< Of M, where that is all of it.
  Block factor_;
};

}  // namespace edgetune::detail
