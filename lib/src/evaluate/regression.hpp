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
  /// An iteration's cost, in iterations of the averaging problem.
  double relative_cost() const { return kind_ == TestProblem::logistic ? 200 : 10; }

  /// The first `size` problems of a stream.
  std::unique_ptr<Trials> trials(const Groups& groups, const Candidate& candidate, double loss,
                                 Context& context, Stream stream, int size) const;

 private:
  TestProblem kind_;
  double ridge_;
  std::vector<Samples> nodes_;
  Curvature curvature_;
};

/// The curvature is known, so there is no worst case to search.
class RegressionStudy final : public AveragingStudy {
 public:
  RegressionStudy(const DesignSpace& space, const Regressions& regressions, Heuristics* heuristics,
                  int race_runs)
      : AveragingStudy(space, regressions.curvature(), heuristics, race_runs),
        regressions_(regressions) {}

  std::unique_ptr<Trials> trials(const Candidate& candidate, Set set, const Goal& goal) override {
    return regressions_.trials(space.groups, candidate, goal.loss, context, stream_of(set),
                               size_of(set, goal));
  }
  Sampling sampling(const Goal& /*goal*/) const override {
    return sampling_for(space.topology, regressions_.relative_cost());
  }
  std::optional<WorstCase> worst_case(const Candidate& /*candidate*/, Set /*set*/,
                                      const Goal& /*goal*/) override {
    return std::nullopt;
  }

 private:
  const Regressions& regressions_;
};

}  // namespace edgetune::detail
