#pragma once

#include "admm/averaging.hpp"

namespace edgetune::detail {

/// Trials of the fused kernel. The weights must outlive them.
class AveragingTrials final : public Trials {
 public:
  AveragingTrials(const Topology& topology, const Vector& weights, const AveragingDraws& problems);
  void set_parameters(double gamma, double theta) override;
  void run(int problem, Observer observe) const override;

 private:
  const Vector& weights_;
  AveragingDraws problems_;
  Laplacian penalties_;
  double theta_ = 0.5;
};

}  // namespace edgetune::detail
