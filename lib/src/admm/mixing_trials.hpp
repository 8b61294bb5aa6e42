// The methods that take a mixing matrix W = I - L, on the averaging problem. With the step a, the
// nodes' gradients g at x, and from x = y = 0:
//
//     gossip:             x' = W x, from x = b
//     EXTRA:              x' = W x - a g - y                  y' = y + L x / 2
//     NIDS:               u = x - a g - y     x' = u - L u / 2     y' = y + L u / 2
//     gradient tracking:  x' = W x - a (g + y)                y' = y - L (g + y)
#pragma once

#include <edgetune/verify.hpp>

#include "admm/averaging.hpp"

namespace edgetune::detail {

class MixingTrials final : public Trials {
 public:
  /// The cases must outlive them. For gossip, all nodes must have one curvature.
  MixingTrials(Laplacian laplacian, Algorithm method, const AveragingDraws& problems);

  /// There is no theta.
  void set_parameters(double step, double /*theta*/) override { step_ = step; }
  /// It ends a run that diverges.
  void run(int problem, Observer observe) const override;

 private:
  Laplacian laplacian_;
  Algorithm method_;
  AveragingDraws problems_;
  double step_ = 0;
};

}  // namespace edgetune::detail
