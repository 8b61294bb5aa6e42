#include "spectral/top_mode.hpp"

#include <algorithm>

#include "spectral/exact_factor.hpp"

namespace edgetune::detail {
namespace {

constexpr int steps_before_inverting = 120;
constexpr int most_lanczos_steps = 200'000;
constexpr int most_shifts = 40;
constexpr int restarts_per_shift = 4;

/// (sigma M - A)^-1 for the pencil (A, M), in the coordinates that make it symmetric.
class ShiftedInverse {
 public:
  explicit ShiftedInverse(const Pencil& pencil)
      : pencil_(pencil), root_mass_(pencil.mass), work_(pencil.laplacian.topology().vertices) {
    factor_.pattern = pencil.laplacian.topology().exact_pattern();
    for (double& mass : root_mass_) mass = std::sqrt(mass);
  }

  /// True if every eigenvalue lies below sigma.
  bool shift_to(double sigma) {
    Vector shift(pencil_.mass.size());
    for (int i = 0; i < count(shift); ++i) {
      shift[i] = pencil_.sign * (pencil_.shift[i] - sigma * pencil_.mass[i]);
    }
    factor_exactly(pencil_.laplacian, shift, factor_);
    const auto positive = std::ranges::count_if(factor_.pivots, is_positive);
    const auto negative = std::ranges::count_if(factor_.pivots, [](double p) { return p < 0; });
    return positive + negative == count(work_) && negative == (pencil_.sign > 0 ? count(shift) : 0);
  }

  std::optional<Eigenpair> top_mode(const Vector& start, double tolerance) {
    const auto apply = [&](const double* x, double* y) {
      solve(x);
      for (int i = 0; i < count(root_mass_); ++i) y[i] = root_mass_[i] * work_[i];
    };
    Vector first = root_mass_;
    for (int i = 0; i < count(first); ++i) first[i] *= start[i];
    const auto found = dominant_eigenpair(apply, first, tolerance, restarts_per_shift);
    if (!found) return std::nullopt;
    solve(found->vector.data());
    return pencil_.evaluate(work_);
  }

 private:
  void solve(const double* x) {
    pencil_.laplacian.context().poll();
    std::ranges::fill(work_, 0);
    for (int i = 0; i < count(root_mass_); ++i) work_[i] = -pencil_.sign * root_mass_[i] * x[i];
    factor_.solve(column_view(work_), column_view(work_), scratch_, pencil_.laplacian.context());
  }

  const Pencil& pencil_;
  Vector root_mass_;
  Vector work_;
  Factor factor_;
  Block scratch_;
};

/// Closes a bracket on the eigenvalue, by the signs of the pivots, until a shift is near enough.
std::optional<Eigenpair> by_shifting(const Pencil& pencil, const Vector& start,
                                     const Lanczos& estimate, const TopModeGoal& goal) {
  ShiftedInverse inverse(pencil);
  double low = estimate.value();
  double high = goal.upper_bound + 1e-7 * std::abs(goal.upper_bound);
  double reach = 2 * estimate.residual();
  for (int attempt = 0; attempt < most_shifts; ++attempt) {
    const double sigma = std::min(low + reach, high);
    if (!inverse.shift_to(sigma)) {
      if (sigma == high) break;
      low = sigma;
      reach = std::min(4 * reach, (high - low) / 2);
      continue;
    }
    high = sigma;
    const double wanted = goal.tolerance * std::min(std::abs(low), std::abs(high));
    auto found = inverse.top_mode(start, std::clamp(wanted / (high - low), 1e-13, 1e-3));
    // The factor of an indefinite matrix may be unstable, so only the true residual is trusted.
    if (found && found->residual <=
                     std::max(goal.tolerance * std::abs(found->value), 100 * estimate.noise())) {
      return found;
    }
    reach = (high - low) / 8;
  }
  return std::nullopt;
}

}  // namespace

Eigenpair top_mode(const Pencil& pencil, const Vector& start, const TopModeGoal& goal) {
  Lanczos lanczos(pencil, start);
  // Half the digits in those steps promise the rest in as many more, for less than a factor costs.
  const auto is_halfway = [&] {
    return lanczos.residual() <= std::sqrt(goal.tolerance) * std::abs(lanczos.value());
  };
  if (!lanczos.run(goal.tolerance, steps_before_inverting) &&
      !(is_halfway() && lanczos.run(goal.tolerance, 3 * steps_before_inverting))) {
    if (pencil.laplacian.topology().exact_pattern()) {
      if (auto found = by_shifting(pencil, start, lanczos, goal)) return std::move(*found);
    }
    if (!lanczos.run(goal.tolerance, most_lanczos_steps)) {
      throw NumericalError("an extreme eigenvalue did not converge");
    }
  }
  return {lanczos.value(), goal.needs_vector ? lanczos.ritz_vector() : Vector(),
          lanczos.residual()};
}

}  // namespace edgetune::detail
