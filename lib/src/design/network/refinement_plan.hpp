// How long the descent of refinement.hpp goes on, and how long its runs are.
#pragma once

#include "admm/averaging_adjoint.hpp"
#include "design/adam.hpp"
#include "evaluate/conditions.hpp"

namespace edgetune::detail {

/// The hard cases that each step of a descent for the worst case runs.
inline constexpr int pool_size = 8;

struct RefinementPlan {
  static constexpr int full_steps = 300;

  bool is_full() const { return steps >= full_steps; }
  /// Then theta stays as it was tuned: its early gradient misleads, and nothing would bring it
  /// back.
  bool is_short() const { return steps < 50; }
  /// The share of the tolerance to which runs go on. Short of full steps, more of those gain more.
  double overshoot() const { return is_full() ? 1e-3 : 0.1; }
  /// For each look at the failures, which all together take about a tenth of the time.
  double review_runs() const { return steps * batch / 10.0; }

  int steps = 0;
  int batch = 0;
  int shares = 0;  ///< The batch runs in this many parts, each with its own memory.
  int validation_runs = 0;
  bool has_failures = false;  ///< Then each step has a second batch, with failed links.
};

/// Once a run's state has left the cache, twice the columns cost twice the time, and more steps
/// gain more.
inline bool is_bound_by_memory(const Topology& topology) {
  return topology.nodes > 20'000;
}

/// From a start with that score.
RefinementPlan plan_refinement(const DesignSpace& space, const Conditions& conditions,
                               double iterations);

AdamPlan adam_plan(const RefinementPlan& plan, bool worst_case);

/// The loss's second term, past the tolerance.
Milestone far_milestone(const Conditions& conditions, const RefinementPlan& plan);

/// Long enough for most runs to reach that error.
int horizon_for(double error, double tolerance, double iterations);

}  // namespace edgetune::detail
