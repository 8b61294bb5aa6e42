#include "design/mixing/gap_bound.hpp"

#include <algorithm>

#include "dense/small_matrix.hpp"
#include "support/optimizer.hpp"

namespace edgetune::detail {
namespace {

/// The columns of each half of a mixing matrix's dual, within the memory of its search.
int dual_columns(int nodes) {
  return nodes < 500 ? 32 : affordable(4e5, nodes, 2, 8);
}

/// A row for each node: x, then y, then the root of m.
class Dual {
 public:
  Dual(const Topology& topology, MixingClass kind, const Embeddings& modes)
      : topology_(topology), kind_(kind) {
    const Vector sizes = column_products(modes.low, modes.low);
    const int most = dual_columns(topology.nodes);
    low_ = std::min(most, static_cast<int>(std::ranges::count_if(
                              sizes, [&](double size) { return size > 1e-4 * sizes[0]; })));
    high_ = std::min(most, modes.high.cols);
    point.resize(static_cast<std::size_t>(topology.nodes) * width());
    const View rows{point.data(), topology.nodes, width(), width()};
    copy({modes.low.data, topology.nodes, low_, modes.low.stride}, rows);
    copy({modes.high.data, topology.nodes, high_, modes.high.stride}, rows.columns(low_, high_));
    balance(rows);
  }

  double bound() const {
    constexpr double rounding = 1 + 1e-9;
    return std::min(1.0, rounding * evaluate(point, 0, {}));
  }

  /// The logarithm of the bound, where |r| is rounded off within `softness`.
  double loss(std::span<const double> at, double softness, std::span<double> gradient) const {
    return std::log(evaluate(at, softness, gradient));
  }

  Vector point;

 private:
  int width() const { return low_ + high_ + 1; }

  template <class Visit>
  void for_each_link(const Visit& visit) const {
    for (int i = 0; i < topology_.nodes; ++i) {
      for (int e = topology_.row_begin[i]; e < topology_.row_begin[i + 1]; ++e) {
        if (topology_.neighbor[e] > i) visit(i, topology_.neighbor[e]);
      }
    }
  }

  static double distance(const double* a, const double* b, int size) {
    double total = 0;
#pragma omp simd reduction(+ : total)
    for (int c = 0; c < size; ++c) total += square(a[c] - b[c]);
    return total;
  }

  /// Scales X so that a is 1 on average, and gives each node a y and an m that each cover about
  /// half of its links' a.
  void balance(View rows) const {
    Vector low(rows.rows);
    Vector high(rows.rows);
    for_each_link([&](int i, int j) {
      for (const int end : {i, j}) {
        low[end] += distance(rows[i], rows[j], low_);
        high[end] += distance(rows[i] + low_, rows[j] + low_, high_);
      }
    });
    const double unit = sum(low) / topology_.incidences();
    const double floor = 1e-3 * mean(high) + std::numeric_limits<double>::min();
    for (int i = 0; i < rows.rows; ++i) {
      const int degree = topology_.row_begin[i + 1] - topology_.row_begin[i];
      for (int c = 0; c < low_; ++c) rows[i][c] /= std::sqrt(unit);
      for (int c = low_; c < low_ + high_; ++c)
        rows[i][c] *= std::sqrt(low[i] / unit / (2 * (high[i] + floor)));
      rows[i][low_ + high_] = std::sqrt(low[i] / unit / (4 * degree)) + 0.01;
    }
  }

  /// The bound, and the gradient of `loss` if there is room for it.
  double evaluate(std::span<const double> at, double softness, std::span<double> gradient) const {
    const int last = width() - 1;
    const ConstView rows{at.data(), topology_.nodes, width(), width()};
    const View slopes{gradient.data(), topology_.nodes, width(), width()};
    std::ranges::fill(gradient, 0);
    double shortfall = 0;
    for_each_link([&](int i, int j) {
      const double r = distance(rows[i], rows[j], low_) -
                       distance(rows[i] + low_, rows[j] + low_, high_) - square(rows[i][last]) -
                       square(rows[j][last]);
      const double size = std::sqrt(square(r) + square(softness));
      shortfall += kind_.has_any_sign ? size : (size + r) / 2;
      if (gradient.empty()) return;
      const double slope = kind_.has_any_sign ? r / size : (r / size + 1) / 2;
      for (int c = 0; c < last; ++c) {
        const double pull = (c < low_ ? slope : -slope) * (rows[i][c] - rows[j][c]);
        slopes[i][c] += pull;
        slopes[j][c] -= pull;
      }
      for (const int end : {i, j}) slopes[end][last] -= slope * rows[end][last];
    });

    Block centered(rows.rows, low_);
    copy(rows.columns(0, low_), centered);
    center_columns(centered, Vector(rows.rows, 1));
    const double spread = sum(column_products(centered, centered));
    const Vector sizes = column_products(rows, rows);
    const double multipliers = sizes[last];
    const double by_top = sum(std::span(sizes).subspan(low_, high_)) + shortfall / 2 +
                          (kind_.is_stochastic ? 0 : multipliers);
    const double by_degree = kind_.is_stochastic ? multipliers : 0;

    // Unless the matrix is lazy, lambda_max <= 2 - g puts g on both sides.
    const double limit = kind_.is_lazy ? 1 : 2;
    const double numerator = limit * by_top + by_degree;
    const double denominator = spread + (limit - 1) * by_top;
    const double top_slope = limit / numerator - (limit - 1) / denominator;
    const double multiplier_slope = kind_.is_stochastic ? 1 / numerator : top_slope;
    for (int i = 0; i < rows.rows && !gradient.empty(); ++i) {
      for (int c = 0; c <= last; ++c) slopes[i][c] *= top_slope;
      for (int c = 0; c < low_; ++c) slopes[i][c] -= 2 * centered[i][c] / denominator;
      for (int c = low_; c < last; ++c) slopes[i][c] += 2 * top_slope * rows[i][c];
      slopes[i][last] += 2 * multiplier_slope * rows[i][last];
    }
    return numerator / denominator;
  }

  const Topology& topology_;
  MixingClass kind_;
  int low_;
  int high_;
};

}  // namespace

double gap_bound(const Topology& topology, MixingClass kind, const Embeddings& modes,
                 double good_enough, int evaluations) {
  Dual dual(topology, kind, modes);
  double bound = dual.bound();
  for (double softness = 0.1; softness > 3e-4 && bound > good_enough; softness /= 4) {
    const auto loss = [&](std::span<const double> at, std::span<double> gradient) {
      topology.context.poll();
      return dual.loss(at, softness, gradient);
    };
    descend(loss, dual.point, {evaluations, 1e-4, 0.1 * softness * topology.nodes});
    const double previous = std::exchange(bound, std::min(bound, dual.bound()));
    if (softness < 0.01 && bound > 0.999 * previous) break;
  }
  return bound;
}

}  // namespace edgetune::detail
