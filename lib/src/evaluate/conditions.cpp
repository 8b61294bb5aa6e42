#include "evaluate/conditions.hpp"
#include "admm/averaging_trials.hpp"

#include <algorithm>

namespace edgetune::detail {

double width_of(const Curvature& curvature) {
  double width = 1;
  for (int i = 0; i < std::max(count(curvature.alphas()), count(curvature.betas())); ++i) {
    width = std::max(width, curvature.beta(i) / curvature.alpha(i));
  }
  return width;
}

Objective resolved(Objective objective, const Curvature& curvature) {
  constexpr double wide = 10;
  if (objective != Objective::automatic) return objective;
  return width_of(curvature) > wide ? Objective::worst_case : Objective::iterations;
}

void validate_goal(std::optional<double> theta, double tolerance, double loss, double time_limit) {
  constexpr double least_tolerance = 1e-14;
  if (theta) require_fraction("theta", *theta);
  require_fraction("tolerance", tolerance);
  if (tolerance < least_tolerance) {
    refuse("tolerance must be {} or more, for rounding to allow it, not {}", least_tolerance,
           tolerance);
  }
  validate_loss(loss);
  if (!(time_limit > 0)) refuse("time_limit must be positive, not {}", time_limit);
}

std::unique_ptr<DrawnTrials> lossy_trials(const DesignSpace& space, const Vector& weights,
                                          const AveragingDraws& problems, double loss) {
  const Topology& topology = space.topology;
  const DrawnTrials::Source source{[&topology, problems](int index) {
                                     return problems.draw(topology, index).in_user_order(topology);
                                   },
                                   AveragingProblem::dimension,
                                   lossy_cost * topology.iteration_work()};
  const Losses losses{loss, problems.random.branch(problems.per_case)};  // Which no problem has.
  return std::make_unique<DrawnTrials>(space.groups, weights, source, problems.size(), losses,
                                       topology.context);
}

std::unique_ptr<Trials> averaging_trials(const DesignSpace& space, const Vector& weights,
                                         const AveragingDraws& problems, double loss) {
  std::unique_ptr<Trials> trials;
  if (loss > 0) {
    trials = lossy_trials(space, weights, problems, loss);
  } else {
    trials = std::make_unique<AveragingTrials>(space.topology, weights, problems);
  }
  trials->cases = count(problems.cases);
  return trials;
}

}  // namespace edgetune::detail
