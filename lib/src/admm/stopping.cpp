#include "admm/stopping.hpp"

#include <algorithm>
#include <array>

namespace edgetune::detail {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr double rounding = 1e-12;    // The share of the data's size that a long run can resolve.
constexpr double least_share = 1e-4;  // Of the data's size, for which a divisor counts at least.

double root_of_ratio(double part, double whole) {
  if (!std::isfinite(part + whole)) return infinity;
  return part == 0 ? 0 : std::sqrt(part / std::max(whole, square(epsilon) * part));
}

}  // namespace

double Residuals::larger() const {
  return std::max(root_of_ratio(primal, values), root_of_ratio(dual, gradients));
}

std::optional<double> as_relative(const Tolerances& tolerances, const Instance& instance) {
  if (tolerances.absolute == 0 || !tolerances.checks_answer || !instance.solution ||
      instance.sizes.empty())
    return std::nullopt;
  const double usual = norm(*instance.solution) / std::sqrt(count(*instance.solution));
  return std::clamp(tolerances.absolute / usual, rounding, 0.1);
}

StoppingRule::StoppingRule(const Method& method, const Instance& instance, Exchange& exchange)
    : method_(method),
      instance_(instance),
      exchange_(exchange),
      needs_check_(instance.check && method.tolerances.checks_answer),
      stretch_(method.sharing.largest_incidence()),
      force_(stretch_) {
  std::array<double, 4> sums{0, 0, 0, static_cast<double>(instance.sizes.size())};
  if (instance.solution) sums[0] = dot(*instance.solution, *instance.solution);
  for (const double size : instance.sizes) {
    sums[1] += square(size);
    sums[2] += square(instance.cost_size / size);
  }
  exchange_.complete(sums);
  std::tie(solution_, usual_values_, usual_gradients_, copies_) = std::tuple_cat(sums);
}

double StoppingRule::error(const Iterate& now) {
  if (!instance_.solution) residuals_ = measure<false>(now);
  const double error = goes_by_largest_distance() ? largest_distance(now)
                       : instance_.solution       ? relative_distance(now)
                                                  : residuals_.larger();
  const double tolerance = method_.tolerances.relative;
  flaw_ = {};
  if (!needs_check_ || error >= tolerance) return error;
  const Flaw worst = worst_flaw(now);
  needs_check_ = !(worst.size < tolerance);
  return needs_check_ ? (flaw_ = worst).size : error;
}

/// The residuals do not rest on the central solver, which may have found nothing.
Flaw StoppingRule::worst_flaw(const Iterate& now) {
  const double tolerance = method_.tolerances.relative;
  const double balance = instance_.solution ? 0 : measure<true>(now).larger() / answer_slack;
  if (balance >= tolerance) return {balance, Flaw::Kind::balance};
  const Vector values = now.nodes.node_values();
  if (!goes_by_largest_distance()) {
    const Flaw flaw = instance_.check(values, {tolerance});
    if (!has_absolute_bound() || !(flaw.size < tolerance)) return flaw;
  }
  return instance_.check(values, {tolerance, method_.tolerances.absolute});
}

bool StoppingRule::has_absolute_bound() const {
  return method_.tolerances.absolute > 0 && method_.tolerances.checks_answer && usual_values_ > 0;
}

double StoppingRule::shown(double error) const {
  return goes_by_largest_distance() ? distance_ : error;
}

double StoppingRule::largest_distance(const Iterate& now) {
  double largest = 0;
  for (int c = 0; c < count(now.x); ++c) {
    const double distance = sure_distance(now.x[c], (*instance_.solution)[c]);
    largest = std::isnan(distance) ? infinity : std::max(largest, distance);
  }
  const Tolerances& asked = method_.tolerances;
  distance_ = exchange_.largest_of_all(largest);
  if (distance_ == infinity) return infinity;
  return std::min(distance_ / asked.absolute * asked.relative, std::numeric_limits<double>::max());
}

/// A black box has only the user's absolute tolerance. Without that, a quantity that vanishes must
/// fall to the rounding of the state, and below the tolerance itself: under an extreme penalty
/// rounding would excuse anything.
double StoppingRule::black_box_scale(double state) const {
  const double relative = method_.tolerances.relative;
  const double by_rounding = square(std::min(1.0, rounding / 10 / relative)) * state;
  return std::max(square(method_.tolerances.absolute / relative), std::min(by_rounding, 1.0));
}

/// Where rounding would keep a small solution from the tolerance, as with centred data, the error
/// is relative to the data.
double StoppingRule::relative_distance(const Iterate& now) {
  const Vector& solution = *instance_.solution;
  double distance = 0;
#pragma omp simd reduction(+ : distance)
  for (std::size_t c = 0; c < solution.size(); ++c) distance += square(now.x[c] - solution[c]);
  std::array sums{distance, usual_values_ == 0 ? dot(now.a, now.a) : 0};
  exchange_.complete(sums);
  if (usual_values_ == 0)
    return root_of_ratio(sums[0], std::max(solution_, black_box_scale(sums[1])));
  const double negligible = std::min(1.0, rounding / method_.tolerances.relative);
  return root_of_ratio(sums[0],
                       solution_ > square(negligible) * usual_values_ ? solution_ : usual_values_);
}

template <bool Equilibrated>
Residuals StoppingRule::measure(const Iterate& now) {
  const Sharing& sharing = method_.sharing;
  std::array<double, 6> sums{};
  auto& [primal, states, values, dual, gradients, pulls] = sums;
  for (int k = 0; k < count(sharing.group_of); ++k) {
    const auto copies = slice(sharing.copy, sharing.entry_begin, k);
    const ConstSpan a = slice(now.a, sharing.entry_begin, k);
    const ConstSpan step = slice(now.step, sharing.entry_begin, k);
    const auto size = [&](int c) { return Equilibrated ? instance_.sizes[copies[c]] : 1; };
    const auto squared_force = [&](ConstSpan entries) {
      method_.apply_penalty(k, entries, force_.data());
      double total = 0;
      for (int c = 0; c < count(copies); ++c) total += square(force_[c] * size(c));
      return total;
    };
    for (int c = 0; c < count(copies); ++c) {
      primal += square(step[c] / size(c));
      states += square(a[c]);
      values += square(now.x[copies[c]] / size(c));
      stretch_[c] = a[c] - now.x[copies[c]];
    }
    dual += squared_force(step);
    gradients += squared_force(ConstSpan(stretch_).first(a.size()));
    pulls += squared_force(a);
  }
  exchange_.complete(sums);
  dual += square(epsilon) * pulls;  // A gradient below this is lost in the pull.
  if (usual_gradients_ == 0) {
    return {primal, std::max(values, black_box_scale(states)), dual,
            std::max(gradients, black_box_scale(pulls))};
  }
  const double share = std::clamp(rounding / 10 / method_.tolerances.relative, least_share, 1.0);
  return {primal, std::max(values, square(share) * (Equilibrated ? copies_ : usual_values_)), dual,
          std::max(gradients, square(share) * (Equilibrated ? copies_ * square(instance_.cost_size)
                                                            : usual_gradients_))};
}

}  // namespace edgetune::detail
