#pragma once

#include <edgetune/solve.hpp>
#include <edgetune/verify.hpp>

#include "evaluate/averaging_study.hpp"

namespace edgetune::detail {

/// Least squares or logistic regression on generated data. The features are drawn once, as a
/// user's are given once, and set the curvature. Each problem draws a model and noisy targets.
class Regressions {
 public:
  Regressions(TestProblem kind, int node_count, double ridge, Random features);

  Problem draw(Random random) const;
  const Curvature& curvature() const { return curvature_; }
  /// The curvature is known, so there is no worst case to search. This must outlive the study.
  Study study(const DesignSpace& space, const Goal& goal, int race_runs) const;

 private:
  TestProblem kind_;
  double ridge_;
  std::vector<Samples> nodes_;
  Curvature curvature_;
};

}  // namespace edgetune::detail
