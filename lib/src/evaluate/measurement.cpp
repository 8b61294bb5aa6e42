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

Vector Measurement::counts() const {
  Vector all;
  for (const RunCount& run : runs) all.push_back(run.iterations);
  return all;
}

Vector Measurement::values() const {
  if (set == Set::test && budget == 0) return counts();
  std::vector<Vector> by_case(cases);
  for (int k = 0; const RunCount& run : runs) {
    by_case[k++ / (count(runs) / cases)].push_back(budget > 0 ? run.size * square(run.error)
                                                              : run.smooth_iterations);
  }
  return std::ranges::max(by_case, {}, sum);
}

double Measurement::budget_error() const {
  if (budget == 0 || runs.empty()) return not_a_number;
  double sizes = 0;
  for (const RunCount& run : runs) sizes += run.size;
  return std::sqrt(sum(values()) * cases / sizes);
}

double Measurement::percentile(double share) const {
  Vector sorted = counts();
  std::ranges::sort(sorted);
  return percentile_of(sorted, share);
}

void Measurement::add(const Measurement& other) {
  runs.insert(runs.end(), other.runs.begin(), other.runs.end());
  budget = std::max(budget, other.budget);
  score = budget > 0 ? budget_score(budget, budget_error()) : mean();
  limit = std::max(limit, other.limit);
}

Measurement measure(Trials& trials, const Parameters& parameters, RunLimits limits, Curve curve) {
  const bool is_test = trials.set == Set::test;
  if (is_test) limits.lookahead = 0;
  trials.set_parameters(parameters.gamma, parameters.theta);
  std::vector<Vector> errors(curve == Curve::record ? trials.size : 0);
  Measurement found{trials.set, trials.run_all(limits, errors), infinity, limits.iterations};
  found.score = is_test ? found.mean() : trials.mean_of(found.values());
  found.cases = is_test ? 1 : trials.cases;  // Only now, as that needs the values of all.
  found.budget = limits.budget;
  if (found.budget > 0) found.score = budget_score(found.budget, found.budget_error());
  if (!errors.empty()) found.curve = curve_of(errors, static_cast<int>(found.longest()));
  return found;
}

}  // namespace edgetune::detail
