// Stochastic descent by Adam (Kingma and Ba), at a rate that warms up and then falls to zero.
#pragma once

#include "support/basics.hpp"
#include "support/context.hpp"

namespace edgetune::detail {

/// Penalties that a descent can improve.
class Refinable {
 public:
  virtual ~Refinable() = default;
  /// Of the loss on that step's problems. It is empty where a run fails, which ends the descent.
  virtual Vector gradient(int step) = 0;
  /// Against `direction`, whose entries are at most about 1 in size.
  virtual void move(const Vector& direction, double rate) = 0;
  /// Judges the present point on problems that the descent does not see.
  virtual void keep_if_better() = 0;
};

struct AdamPlan {
  int steps;
  double first_rate;
  int checkpoints = 5;
  /// Entries whose gradient stays below this share of the typical one slow down. Otherwise Adam
  /// would drive a penalty that no longer matters to 0 or infinity.
  double negligible = 0;
  double momentum = 0.8;
  double warm_up_steps = 10;
};

void descend_by_adam(Refinable& point, const AdamPlan& plan, Context& context);

}  // namespace edgetune::detail
