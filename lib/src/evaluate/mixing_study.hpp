#pragma once

#include "admm/mixing_trials.hpp"
#include "evaluate/study.hpp"

namespace edgetune::detail {

/// A method with a mixing matrix, on averaging. A candidate has the weights of L on pairs, and its
/// gamma is the step. There is no theta.
class MixingStudy final : public Study {
 public:
  /// The topology must outlive it.
  MixingStudy(const Topology& pairs, Algorithm method, Curvature curvature, int runs);

  std::unique_ptr<Trials> trials(const Candidate& candidate, Set set, const Goal& goal) override;
  RunLimits limits(const Goal& goal) const override { return {goal.tolerance}; }
  /// The step is NaN where every run diverges.
  Parameters first_guess(const Candidate& candidate, const Goal& goal) override;
  int tuning_evaluations(const Goal& goal) const override;

 private:
  const Topology& pairs_;
  Algorithm method_;
  Curvature curvature_;
  int runs_;
};

}  // namespace edgetune::detail
