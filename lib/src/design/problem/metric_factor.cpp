#include "design/problem/metric_factor.hpp"

#include <algorithm>

namespace edgetune::detail {

Block lower_factor(ConstSpan metric, int size) {
  Block factor(size, size);
  for_each_in(metric, size, [&](int a, int b, double value) { factor[a][b] = b <= a ? value : 0; });
  if (!cholesky(factor)) throw NumericalError("a metric is not positive definite");
  return factor;
}

Vector metric_of_factor(const Block& factor, const Context& context) {
  constexpr double least_independence = 1e-9;
  const Block columns = transposed(factor);
  Block whole = gram(columns, columns, context);
  for (int c = 0; c < whole.rows(); ++c) whole[c][c] *= 1 + least_independence;
  return {whole.values().begin(), whole.values().end()};
}

MetricFactor::MetricFactor(ConstSpan metric, int size, Metric shape) : size_(size) {
  if (shape > Metric::diagonal && size > 1) {
    factor_ = lower_factor(metric, size);
    return;
  }
  for (int c = 0; c < size; ++c) diagonal_.push_back(diagonal_entry(metric, size, c));
}

Vector MetricFactor::metric(const Context& context) const {
  return diagonal_.empty() ? metric_of_factor(factor_, context) : diagonal_;
}

void MetricFactor::append_gradient(ConstSpan by_metric, Vector& gradient,
                                   const Context& context) const {
  for (int c = 0; c < count(diagonal_); ++c) gradient.push_back(diagonal_[c] * by_metric[c]);
  if (!diagonal_.empty()) return;
  const Block by_step =
      gram(factor_, product(square_view(by_metric, size_), factor_, context), context);
  for (int a = 0; a < size_; ++a) {
    for (int b = 0; b <= a; ++b) gradient.push_back((by_step[a][b] + by_step[b][a]) / 2);
  }
}

ConstSpan MetricFactor::move(ConstSpan direction, double rate, const Context& context) {
  auto next = direction.begin();
  for (double& value : diagonal_) value *= std::exp(-rate * *next++);
  if (!diagonal_.empty()) return {next, direction.end()};

  // A row has many entries off the diagonal, and together they should move as far as the one on it.
  const double damping = 1 / std::sqrt(size_);
  Block half_step(size_, size_);
  for (int a = 0; a < size_; ++a) {
    for (int b = 0; b <= a; ++b) {
      half_step[a][b] = half_step[b][a] = -rate / 2 * (a == b ? 1 : damping) * *next++;
    }
  }
  // exp(T) is about I + T + T^2 / 2, which is positive definite for every symmetric T.
  const Block first = product(factor_, half_step, context);
  add_scaled(1, first.values(), factor_[0]);
  add_scaled(0.5, product(first, half_step, context).values(), factor_[0]);
  return {next, direction.end()};
}

}  // namespace edgetune::detail
