#include "spectral/top_mode.hpp"

#include <algorithm>

#include "spectral/exact_factor.hpp"
#include "spectral/lanczos.hpp"

namespace edgetune::detail {
namespace {

constexpr int steps_before_inverting = 120;
constexpr int most_lanczos_steps = 200'000;
constexpr int most_shifts = 40;
constexpr int restarts_per_shift = 4;

/// M^-1/2 A M^-1/2 for the pencil (A, M). Its vectors are those of the pencil times M^1/2.
class SymmetricForm {
 public:
  explicit SymmetricForm(const Pencil& pencil)
      : pencil_(pencil),
        is_laplacian_(pencil.sign == 1 && largest_entry(pencil.shift) == 0 &&
                      std::ranges::count(pencil.mass, 1) == count(pencil.mass)),
        root_mass_(pencil.mass),
        work_(pencil.laplacian.topology().vertices) {
    for (double& mass : root_mass_) mass = std::sqrt(mass);
  }

  const Pencil& pencil() const { return pencil_; }
  const Vector& root_mass() const { return root_mass_; }
  int size() const { return count(root_mass_); }

  double rough_norm() const {
    const auto degrees = pencil_.laplacian.degrees();
    double norm = 0;
    for (int i = 0; i < size(); ++i)
      norm = std::max(norm, (degrees[i] + std::abs(pencil_.shift[i])) / pencil_.mass[i]);
    return norm;
  }

  void operator()(Vector& x, Vector& y) const {
    if (is_laplacian_) return pencil_.laplacian.apply(column_view(x), column_view(y));
    for (int i = 0; i < size(); ++i) work_[i] = x[i] / root_mass_[i];
    pencil_.laplacian.apply(column_view(work_), column_view(y));
    for (int i = 0; i < size(); ++i)
      y[i] = (pencil_.sign * y[i] + pencil_.shift[i] * work_[i]) / root_mass_[i];
  }

  Vector from_pencil(Vector x) const {
    for (int i = 0; i < size(); ++i) x[i] *= root_mass_[i];
    return x;
  }

  Vector to_pencil(Vector x) const {
    for (int i = 0; i < size(); ++i) x[i] /= root_mass_[i];
    return x;
  }

 private:
  const Pencil& pencil_;
  bool is_laplacian_;
  Vector root_mass_;
  mutable Vector work_;
};

/// (sigma M - A)^-1 for the pencil (A, M), in the coordinates that make it symmetric.
class ShiftedInverse {
 public:
  explicit ShiftedInverse(const SymmetricForm& form)
      : pencil_(form.pencil()),
        root_mass_(form.root_mass()),
        work_(pencil_.laplacian.topology().vertices) {
    factor_.pattern = pencil_.laplacian.topology().exact_pattern();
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

  /// The top eigenvector of the pencil, unscaled.
  std::optional<Vector> top_vector(const Vector& start, double tolerance) {
    const auto apply = [&](const double* x, double* y) {
      solve(x);
      for (int i = 0; i < count(root_mass_); ++i) y[i] = root_mass_[i] * work_[i];
    };
    const Vector first(start.begin(), start.begin() + count(root_mass_));
    const auto found = dominant_eigenpair(apply, first, tolerance, restarts_per_shift);
    if (!found) return std::nullopt;
    solve(found->vector.data());
    return work_;
  }

 private:
  void solve(const double* x) {
    pencil_.laplacian.context().poll();
    std::ranges::fill(work_, 0);
    for (int i = 0; i < count(root_mass_); ++i) work_[i] = -pencil_.sign * root_mass_[i] * x[i];
    factor_.solve(column_view(work_), column_view(work_), scratch_, pencil_.laplacian.context());
  }

  const Pencil& pencil_;
  const Vector& root_mass_;
  Vector work_;
  Factor factor_;
  Block scratch_;
};

/// One Lanczos step gives the Rayleigh quotient of x, and its residual.
Eigenpair rayleigh_pair(const SymmetricForm& form, const Vector& x) {
  Lanczos lanczos({form, form.size()}, form.from_pencil(x), form.pencil().laplacian.context());
  lanczos.run(0, 1);
  return {lanczos.value(), form.to_pencil(lanczos.ritz_vector()), lanczos.residual()};
}

/// Closes a bracket on the eigenvalue, by the signs of the pivots, until a shift is near enough.
std::optional<Eigenpair> by_shifting(const SymmetricForm& form, const Vector& start,
                                     const Lanczos& estimate, const TopModeGoal& goal) {
  ShiftedInverse inverse(form);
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
    if (const auto x = inverse.top_vector(start, std::clamp(wanted / (high - low), 1e-13, 1e-3))) {
      // The factor of an indefinite matrix may be unstable, so only the true residual is trusted.
      Eigenpair found = rayleigh_pair(form, *x);
      if (found.residual <=
          std::max(goal.tolerance * std::abs(found.value), 100 * estimate.noise()))
        return found;
    }
    reach = (high - low) / 8;
  }
  return std::nullopt;
}

}  // namespace

Eigenpair top_mode(const Pencil& pencil, const Vector& start, const TopModeGoal& goal) {
  const SymmetricForm form(pencil);
  const Vector first = form.from_pencil(start);
  Lanczos lanczos({form, form.size(), form.rough_norm()}, first, pencil.laplacian.context());
  // Half the digits in those steps promise the rest in as many more, for less than a factor costs.
  const auto is_halfway = [&] {
    return lanczos.residual() <= std::sqrt(goal.tolerance) * std::abs(lanczos.value());
  };
  if (!lanczos.run(goal.tolerance, steps_before_inverting) &&
      !(is_halfway() && lanczos.run(goal.tolerance, 3 * steps_before_inverting))) {
    if (pencil.laplacian.topology().exact_pattern()) {
      if (auto found = by_shifting(form, first, lanczos, goal)) return std::move(*found);
    }
    if (!lanczos.run(goal.tolerance, most_lanczos_steps)) {
      throw NumericalError("an extreme eigenvalue did not converge");
    }
  }
  return {lanczos.value(), goal.needs_vector ? form.to_pencil(lanczos.ritz_vector()) : Vector(),
          lanczos.residual()};
}

}  // namespace edgetune::detail
