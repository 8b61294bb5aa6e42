#include "rate/resolvent.hpp"

#include <algorithm>
#include <bit>
#include <numbers>

#include "spectral/exact_factor.hpp"

namespace edgetune::detail {
namespace {

constexpr double chance_of_error = 1e-9;
constexpr double largest_multiplier = 1e7;  // The factor's error is about this many roundings.
constexpr double size_slack = 1.2;
constexpr int most_norm_steps = 3000;

std::span<Complex> as_complex(Vector& pairs) {
  return {reinterpret_cast<Complex*>(pairs.data()), pairs.size() / 2};
}

View as_two_columns(std::span<Complex> x) {
  return {reinterpret_cast<double*>(x.data()), count(x), 2, 2};
}

void conjugate(std::span<Complex> x) {
  for (Complex& entry : x) entry = std::conj(entry);
}

}  // namespace

Resolvent::Resolvent(const Laplacian& penalties, const Curvature& curvature,
                     std::shared_ptr<const FactorPattern> pattern)
    : penalties_(penalties), topology_(penalties.topology()) {
  const auto values = static_cast<double>(pattern->value_begin.back());
  step_work_ = 12 * values + 60.0 * topology_.vertices + 12.0 * topology_.incidences() + 3000;
  factor_work_ = 2 * step_work_;
  for (int column = 0; column < pattern->size(); ++column)
    factor_work_ += square(pattern->length(column));
  factor_.pattern = std::move(pattern);
  for (const int node : topology_.node_at) {
    const double low = std::sqrt(curvature.alpha(node));
    const double high = std::sqrt(curvature.beta(node));
    centre_.push_back(low * high);
    spread_.push_back((high - low) / (high + low));
    root_radius_.push_back(std::sqrt(2 * spread_.back() * centre_.back()));
  }
  for (int e = 0; e < topology_.incidences(); ++e)
    root_weight_.push_back(
        std::sqrt(penalties.stencil().conductance[e] / penalties.series_shares()[e]));
}

/// W = D - L, so M is a multiple of L plus a diagonal.
bool Resolvent::move_to(Complex t) {
  ++factors_;
  t_ = t;
  inverse_scale_ = t / (1.0 - t * t);
  std::vector<Complex> shift(topology_.nodes);
  for (int i = 0; i < topology_.nodes; ++i)
    shift[i] = inverse_scale_ * (centre_[i] + t * penalties_.degrees()[i]);
  factor_exactly(penalties_, shift, factor_);
  const auto is_tame = [](Complex z) { return std::norm(z) < square(largest_multiplier); };
  const auto is_regular = [](Complex z) { return is_positive(std::norm(z)); };
  return std::ranges::all_of(factor_.values, is_tame) &&
         std::ranges::all_of(factor_.pivots, is_regular);
}

Bounds Resolvent::gain() const {
  if (spread() == 0) return {0, 0};
  std::vector<Complex> x(topology_.vertices);
  std::vector<Complex> scratch;
  const auto matrix = [&](Signal from, Signal to) {
    std::ranges::fill(x, 0);
    for (int i = 0; i < topology_.nodes; ++i) x[i] = root_radius_[i] * from[i];
    factor_.solve_in_place(x, scratch);
    for (int i = 0; i < topology_.nodes; ++i)
      to[i] = spread_[i] * from[i] - root_radius_[i] * (inverse_scale_ * x[i]);
  };
  return norm_of(matrix, topology_.nodes,
                 [](double lower) { return lower < 1 ? (1 + lower) / 2 : infinity; });
}

Bounds Resolvent::size() const {
  std::vector<Complex> x(topology_.vertices);
  std::vector<Complex> scratch;
  const auto matrix = [&](Signal from, Signal to) {
    from_incidences(from, x);
    factor_.solve_in_place(x, scratch);
    for (Complex& entry : x) entry = inverse_scale_ * entry;
    to_incidences(x, to);
  };
  return norm_of(matrix, topology_.incidences(), [](double lower) { return size_slack * lower; });
}

Bounds Resolvent::norm_of(Map matrix, int size, FunctionRef<double(double)> proposal) const {
  std::vector<Complex> image(size);
  const auto times_adjoint = [&](Vector& x, Vector& y) {
    ++steps_;
    matrix(as_complex(x), image);
    conjugate(image);
    matrix(image, as_complex(y));
    conjugate(as_complex(y));
  };
  Vector start(2 * image.size());
  // Earlier starts chose this t, so it needs one of its own.
  Random random = topology_.context.random(Stream::start_vectors)
                      .branch(std::bit_cast<std::uint64_t>(t_.real()))
                      .branch(std::bit_cast<std::uint64_t>(t_.imag()));
  fill_randomly(column_view(start), random);
  // As real vectors the top eigenvectors fill a plane, and a point of the cube is this rarely that
  // near to orthogonal to it (Ball's bound on the sections of a cube).
  const double least_share = chance_of_error / (std::numbers::pi * size);

  Lanczos lanczos({times_adjoint, count(start)}, start, topology_.context);
  Bounds bounds;
  const auto is_proved = [&] {
    bounds.lower = std::sqrt(lanczos.value());
    bounds.upper = proposal(bounds.lower);
    return bounds.upper == infinity || lanczos.share_above(square(bounds.upper)) <= least_share;
  };
  if (!lanczos.run_until(is_proved, most_norm_steps)) bounds.upper = infinity;
  return bounds;
}

/// y = B x, where B^T B = E. On an incidence that is sqrt(w) ((x - z) / |t|^1/2 + |t|^1/2 z), for
/// its node's value x and its group's mean z.
void Resolvent::to_incidences(Signal x, Signal y) const {
  penalties_.fill_hubs(as_two_columns(x));
  const double by_value = std::sqrt(std::abs(t_));
  const double by_difference = 1 / by_value - by_value;
  const Vector& shares = penalties_.series_shares();
  for (int i = 0; i < topology_.nodes; ++i) {
    const Complex own = x[i];
    for (int e = topology_.row_begin[i]; e < topology_.row_begin[i + 1]; ++e) {
      const Complex difference = shares[e] * (own - x[topology_.neighbor[e]]);
      y[e] = root_weight_[e] * (by_difference * difference + by_value * own);
    }
  }
}

/// x = B^T y, except that a hub keeps its part, which the solve then shares among its members.
void Resolvent::from_incidences(Signal y, Signal x) const {
  const double by_value = std::sqrt(std::abs(t_));
  const double by_difference = 1 / by_value - by_value;
  const Vector& shares = penalties_.series_shares();
  std::ranges::fill(x, 0);
  for (int i = 0; i < topology_.nodes; ++i) {
    Complex own;
    for (int e = topology_.row_begin[i]; e < topology_.row_begin[i + 1]; ++e) {
      const Complex force = root_weight_[e] * y[e];
      const Complex across = by_difference * shares[e] * force;
      own += across + by_value * force;
      x[topology_.neighbor[e]] -= across;
    }
    x[i] += own;
  }
}

}  // namespace edgetune::detail
