#include "rate/coverage.hpp"

#include <algorithm>

namespace edgetune::detail {
namespace {

/// mu - 1, which keeps its digits where the gap is tiny.
Complex from_one(PolarPoint point) {
  const auto [gap, angle] = point;
  return {-gap * std::cos(angle) - 2 * square(std::sin(angle / 2)), (1 - gap) * std::sin(angle)};
}

double distance(PolarPoint a, PolarPoint b) {
  const double across =
      2 * std::sqrt((1 - a.gap) * (1 - b.gap)) * std::sin((a.angle - b.angle) / 2);
  return std::hypot(a.gap - b.gap, across);
}

}  // namespace

Complex Coverage::t_at(PolarPoint point) const {
  return from_one(point) / (from_one(point) + 2 * theta_);
}

/// Re t = 0 is the circle of radius theta around 1 - theta.
double Coverage::last_angle(double outer, double inner) const {
  const double widest = 1 - std::sqrt(std::max(0.0, 1 - 2 * theta_));
  const double gap = std::clamp(widest, outer, inner);
  const double sine_squared = gap * (2 * theta_ - gap) / (4 * (1 - gap) * (1 - theta_));
  return 2 * std::asin(std::sqrt(std::min(1.0, sine_squared)));
}

bool Coverage::excludes_poles(const ResolventSample& sample, const RingSector& sector) const {
  const double angle = sample.at.angle < sector.centre().angle ? sector.last : sector.first;
  const double radius = std::max(distance(sample.at, {sector.outer, angle}),
                                 distance(sample.at, {sector.inner, angle}));
  // Within that radius of mu, eta = 2 theta radius / room.
  const double to_zero = std::abs(from_one(sample.at));
  const double to_infinity = std::abs(from_one(sample.at) + 2 * theta_);
  const double room = to_zero * to_infinity - radius * std::max(to_zero, to_infinity);
  return 2 * theta_ * radius * sample.size.upper < room;
}

double Coverage::highest_gain(const ResolventSample& first, const ResolventSample& last) const {
  // The arc's length in the plane of log t. Each factor of the speed is monotone along it.
  const auto nearest = [&](double offset) {
    return std::min(std::abs(from_one(first.at) + offset), std::abs(from_one(last.at) + offset));
  };
  const double speed = 2 * theta_ * (1 - first.at.gap) / (nearest(0) * nearest(2 * theta_));
  const double length = speed * (last.at.angle - first.at.angle);

  const double eta = std::expm1(length / 2);
  const double at_ends = std::max(first.size.upper, last.size.upper);
  if (!(eta * at_ends < 1)) return infinity;
  const double size = (1 + eta) * at_ends / (1 - eta * at_ends);

  const Complex t = t_at(first.at);  // Its angle only turns towards the imaginary axis.
  const double coupling = 2 * spread_ * size * (1 + size * std::abs(t.real()) / std::abs(t));
  const double second_derivative = coupling * (2 * size + 2);
  return std::max(first.gain.upper, last.gain.upper) + second_derivative * square(length) / 8;
}

}  // namespace edgetune::detail
