#include "design/network/refinement_plan.hpp"

#include "evaluate/plan.hpp"

namespace edgetune::detail {

RefinementPlan plan_refinement(const DesignSpace& space, const Conditions& conditions,
                               double iterations) {
  const Topology& topology = space.topology;
  const double relative_cost = conditions.iteration_cost();
  iterations = conditions.run_length(iterations);
  const int hard_cases = conditions.worst_case ? pool_size : 0;
  const double run_work = relative_cost * topology.iteration_work() * iterations;
  const Plan plan(topology.context);
  const int batch = hard_cases > 0 ? hard_cases
                                   : plan.refinement_batch.buys_pairs(
                                         2 * RefinementPlan::full_steps * run_work / relative_cost);
  // A step with losses, or on a pool of hard cases, costs many plain ones.
  const double patience = relative_cost > 1 ? 8 : hard_cases > 0 ? 2 : 1;
  const double budget =
      patience * (plan.refinement_work + plan.refinement_iterations * topology.iteration_work());
  const int steps =
      affordable(budget, batch * run_work, 0, plan.refinement_lengths * RefinementPlan::full_steps);
  // The general adjoint keeps every iterate, of which a run makes up to three times its count.
  const double run_bytes =
      relative_cost > 1 ? 3 * iterations * 12 * sizeof(double) * topology.incidences() : 1;
  const int shares =
      affordable(plan.recorded_bytes, run_bytes, 0, std::min(batch, topology.context.threads()));
  const int fewest_steps =
      hard_cases > 0 ? 24 : 8;  // With fewer, Adam's noise undoes more than it gains.
  if (steps < fewest_steps || shares == 0) return {};
  RefinementPlan made{steps, batch, shares,
                      plan.refinement_checks.buys_pairs(run_work / relative_cost), space.redundant};
  // Failures make a step noisier, and twice as long. That is too much where few are affordable.
  if (made.has_failures && made.is_full()) made.steps += steps / 3;
  if (made.has_failures && made.is_short()) made.steps = std::max(steps / 2, fewest_steps);
  return made;
}

/// A short descent has little time to gather momentum. Hard cases pull against each other, and
/// there long steps overshoot.
AdamPlan adam_plan(const RefinementPlan& plan, bool worst_case) {
  const double rate = worst_case ? 0.04 : plan.is_short() ? 0.12 : 0.15;
  return {.steps = plan.steps,
          .first_rate = rate,
          .checkpoints = worst_case          ? 12
                         : plan.has_failures ? std::min(10, plan.steps / 4)
                         : plan.is_full()    ? 5
                                             : 1,
          .momentum = plan.is_short() ? 0.6 : 0.8,
          .warm_up_steps = std::clamp(plan.steps / 25.0, 4.0, 10.0)};
}

Milestone far_milestone(const Conditions& conditions, const RefinementPlan& plan) {
  const double lookahead = conditions.lookahead();
  return {std::clamp(plan.overshoot() * conditions.tolerance, 1e-14, lookahead > 0 ? lookahead : 1),
          0.15};
}

int horizon_for(double error, double tolerance, double iterations) {
  return static_cast<int>(std::min(1e6, 1.4 * iterations * std::log(error) / std::log(tolerance))) +
         10;
}

}  // namespace edgetune::detail
