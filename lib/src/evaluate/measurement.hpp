#pragma once

#include <edgetune/verify.hpp>

#include "evaluate/study.hpp"

namespace edgetune::detail {

/// How a candidate did on one set: a row of any table. The public results are filled from it.
struct Measurement {
  double mean() const { return iterations.empty() ? not_a_number : detail::mean(iterations); }
  double longest() const { return iterations.empty() ? not_a_number : largest_entry(iterations); }
  double percentile(double share) const;
  bool all_converged() const { return arrivals > 0 && arrivals == count(iterations); }
  /// Takes in the runs of another fold.
  void add(const Measurement& other);

  Vector iterations{};  ///< Of each run. One that was given up counts as the limit.
  int arrivals = 0;
  int limit = 0;
  std::vector<CurvePoint> curve{};
};

/// A run that has arrived keeps its last error, so the percentiles are exact above the tolerance.
std::vector<CurvePoint> curve_of(const std::vector<Vector>& errors, int length);

}  // namespace edgetune::detail
