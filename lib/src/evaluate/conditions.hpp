#pragma once

#include <edgetune/rate.hpp>

#include "admm/averaging.hpp"
#include "admm/drawn_trials.hpp"
#include "evaluate/space.hpp"
#include "support/budget.hpp"

namespace edgetune::detail {

/// A heuristic that needs more than this is beaten, and its exact count is not worth the time.
inline int rivals_iterations(double designs_iterations) {
  return static_cast<int>(std::min(1e5, 5 * designs_iterations + 100));
}

/// The range of every search. Below it ADMM only crawls. At 1 it need not converge, and above this
/// the stiffest modes, which shrink by 2 theta - 1, would be slower than those of a million nodes.
inline constexpr double lowest_theta = 0.2;
inline constexpr double highest_theta = 0.998;

/// Lost updates need the general loop, whose iteration costs this many of the fused kernel.
inline constexpr double lossy_cost = 25;

/// A run to a loose tolerance ends before the slow modes show, so a search follows it further.
inline double lookahead_for(double tolerance) {
  return tolerance > 1e-5 ? 1e-6 : 0;
}

struct Parameters {
  double gamma = 1;
  double theta = 0.5;
  double iterations = infinity;  ///< The smooth count on the problems that they were chosen on.
};

struct Candidate {
  Vector weights;
  Parameters parameters;
  std::string heuristic{};  ///< Its name, where the weights are a heuristic's.
};

/// What a design for a network is to be fast on.
struct Conditions {
  Curvature curvature;
  std::optional<double> theta{};  ///< Held fixed where it is given.
  double tolerance = RunLimits().tolerance;
  double loss = 0;
  bool worst_case = false;  ///< The hardest curvatures in the range count, not the typical ones.

  /// The range alone, as a list of cases.
  std::span<const Curvature> typical() const { return {&curvature, 1}; }
  /// The limits of a run by which gamma and theta are chosen.
  RunLimits limits(int iterations = RunLimits().iterations) const {
    return {tolerance, iterations, lookahead_for(tolerance)};
  }
  /// An iteration's cost, in those of the fused kernel.
  double iteration_cost() const { return loss > 0 ? lossy_cost : 1; }
};

/// The largest beta / alpha of a node.
double width_of(const Curvature& curvature);

/// What `automatic` stands for at this curvature. Any other objective stays.
Objective resolved(Objective objective, const Curvature& curvature);

/// Refuses the options that `design` and `verify` share, where they are out of range.
void validate_goal(std::optional<double> theta, double tolerance, double loss, double time_limit);

/// By the fused kernel, or where updates are lost by the general loop. The weights and the cases
/// must outlive them.
std::unique_ptr<Trials> averaging_trials(const DesignSpace& space, const Vector& weights,
                                         const AveragingDraws& problems, double loss);
std::unique_ptr<DrawnTrials> lossy_trials(const DesignSpace& space, const Vector& weights,
                                          const AveragingDraws& problems, double loss);

}  // namespace edgetune::detail
