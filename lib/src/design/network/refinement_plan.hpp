// How long the descent of refinement.hpp goes on, and how long its runs are.
#pragma once

#include "admm/averaging_adjoint.hpp"
#include "design/adam.hpp"
#include "evaluate/conditions.hpp"

namespace edgetune::detail {

struct RefinementPlan {
  static constexpr int full_steps = 300;

  bool is_full() const { return steps >= full_steps; }
  /// Then theta stays as it was tuned: its early gradient misleads, and nothing would bring it
  /// back.
  bool is_short() const { return steps < 50; }
  /// The share of the tolerance to which runs go on. Short of full steps, more of those gain more.
  double overshoot() const { return is_full() ? 1e-3 : 0.1; }

  int steps = 0;
  int batch = 0;
  int shares = 0;  ///< The batch runs in this many parts, each with its own memory.
  int validation_runs = 0;
};

/// Once a run's state has left the cache, twice the columns cost twice the time, and more steps
/// gain more.
inline bool is_bound_by_memory(const Topology& topology) {
  return topology.nodes > 20'000;
}

/// Each step runs all the hard cases, if there are any, and runs take `iterations`.
RefinementPlan plan_refinement(const Topology& topology, double relative_cost, double iterations,
                               int hard_cases);

AdamPlan adam_plan(const RefinementPlan& plan, bool worst_case);

/// The loss's second term, past the tolerance.
Milestone far_milestone(const Conditions& conditions, const RefinementPlan& plan);

/// Long enough for most runs to reach that error.
int horizon_for(double error, double tolerance, double iterations);

}  // namespace edgetune::detail
