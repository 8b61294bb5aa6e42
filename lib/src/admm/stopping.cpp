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

StoppingRule::StoppingRule(const Method& method, const Instance& instance, Exchange& exchange)
    : method_(method),
      instance_(instance),
      exchange_(exchange),
      stretch_(method.sharing.largest_dimension()),
      force_(stretch_) {
  std::array<double, 3> sums{};
  if (instance.solution) sums[0] = dot(*instance.solution, *instance.solution);
  for (const double size : instance.sizes) {
    sums[1] += square(size);
    sums[2] += square(instance.cost_size / size);
  }
  exchange_.complete(sums);
  std::tie(solution_, usual_values_, usual_gradients_) = std::tuple_cat(sums);
}

double StoppingRule::error(const Iterate& now) {
  if (instance_.solution) return relative_distance(now);
  residuals_ = measure(now);
  return residuals_.larger();
}

/// A black box has only the user's absolute tolerance. Without that, a quantity that vanishes must
/// fall to the rounding of the state, and below the tolerance itself: under an extreme penalty
/// rounding would excuse anything.
double StoppingRule::black_box_scale(double state) const {
  const auto [relative, absolute] = method_.tolerances;
  const double by_rounding = square(std::min(1.0, rounding / 10 / relative)) * state;
  return std::max(square(absolute / relative), std::min(by_rounding, 1.0));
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

Residuals StoppingRule::measure(const Iterate& now) {
  const Sharing& sharing = method_.sharing;
  std::array<double, 6> sums{dot(now.step, now.step), dot(now.a, now.a)};
  auto& [primal, states, values, dual, gradients, pulls] = sums;
  for (int k = 0; k < count(sharing.group_of); ++k) {
    const auto copies = slice(sharing.copy, sharing.entry_begin, k);
    const ConstSpan a = slice(now.a, sharing.entry_begin, k);
    const auto squared_force = [&](ConstSpan entries) {
      method_.apply_penalty(k, entries, force_.data());
      return dot(ConstSpan(force_).first(a.size()), force_);
    };
    for (int c = 0; c < count(copies); ++c) {
      values += square(now.x[copies[c]]);
      stretch_[c] = a[c] - now.x[copies[c]];
    }
    dual += squared_force(slice(now.step, sharing.entry_begin, k));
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
  return {primal, std::max(values, square(share) * usual_values_), dual,
          std::max(gradients, square(share) * usual_gradients_)};
}

}  // namespace edgetune::detail
