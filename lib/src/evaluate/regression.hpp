#pragma once

#include <edgetune/solve.hpp>
#include <edgetune/verify.hpp>

#include "admm/trials.hpp"

namespace edgetune::detail {

/// Least squares or logistic regression on generated data. The features are drawn once, as a
/// user's are given once, and set the curvature. Each problem draws a model and noisy targets.
class Regressions {
 public:
  Regressions(TestProblem kind, int node_count, double ridge, Random features);

  Problem draw(Random random) const;
  const Curvature& curvature() const { return curvature_; }
  /// An iteration's cost, in iterations of the averaging problem.
  double relative_cost() const { return kind_ == TestProblem::logistic ? 200 : 10; }

  /// The first `size` problems of a stream.
  std::unique_ptr<Trials> trials(const Weighting& weighting, double loss, Context& context,
                                 Stream stream, int size) const;

 private:
  TestProblem kind_;
  double ridge_;
  std::vector<Samples> nodes_;
  Curvature curvature_;
};

}  // namespace edgetune::detail
