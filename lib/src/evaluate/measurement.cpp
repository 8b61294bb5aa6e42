#include "evaluate/measurement.hpp"

#include <algorithm>

namespace edgetune::detail {
namespace {

/// Interpolated between the order statistics of `sorted`.
double percentile_of(const Vector& sorted, double share) {
  const double place = share * (count(sorted) - 1);
  const int below = static_cast<int>(place);
  return std::lerp(sorted[below], sorted[std::min(below + 1, count(sorted) - 1)], place - below);
}

}  // namespace

double Measurement::percentile(double share) const {
  Vector sorted = iterations;
  std::ranges::sort(sorted);
  return percentile_of(sorted, share);
}

void Measurement::add(const Measurement& other) {
  iterations.insert(iterations.end(), other.iterations.begin(), other.iterations.end());
  arrivals += other.arrivals;
  limit = std::max(limit, other.limit);
}

std::vector<CurvePoint> curve_of(const std::vector<Vector>& errors, int length) {
  std::vector<CurvePoint> curve;
  Vector sorted(errors.size());
  for (int iteration = 1;; ++iteration) {
    for (int run = 0; run < count(errors); ++run) {
      sorted[run] = errors[run][std::min(iteration, count(errors[run])) - 1];
    }
    std::ranges::sort(sorted);
    curve.push_back({iteration, percentile_of(sorted, 0.05), percentile_of(sorted, 0.5),
                     percentile_of(sorted, 0.95)});
    if (iteration == length) return curve;
  }
}

}  // namespace edgetune::detail
