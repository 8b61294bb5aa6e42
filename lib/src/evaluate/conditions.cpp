#include "evaluate/conditions.hpp"

#include <algorithm>

#include "admm/averaging_trials.hpp"

namespace edgetune::detail {

Vector Conditions::middle_curvatures(int nodes) const {
  Vector middles(nodes);
  for (int i = 0; i < nodes; ++i) {
    const double alpha = curvature.alpha(i);
    const double beta = curvature.beta(i);
    middles[i] = worst_case ? std::sqrt(alpha * beta) : (alpha + beta) / 2;
  }
  return middles;
}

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

std::unique_ptr<DrawnTrials> general_trials(const DesignSpace& space, const Vector& weights,
                                            const AveragingDraws& problems, const LossRates& loss,
                                            const Adaptation& rule) {
  const Topology& topology = space.topology;
  const DrawnTrials::Source source{[&topology, problems](int index) {
                                     return problems.draw(topology, index).in_user_order(topology);
                                   },
                                   AveragingProblem::dimension,
                                   lossy_cost * topology.iteration_work()};
  const Random pattern = problems.random.branch(problems.per_case);  // Which no problem has.
  return std::make_unique<DrawnTrials>(space.groups, weights, source, problems.size(),
                                       Losses(loss, space.groups, pattern), topology.context, rule);
}

std::unique_ptr<Trials> averaging_trials(const DesignSpace& space, const Vector& weights,
                                         const AveragingDraws& problems, const LossRates& loss,
                                         const Adaptation& rule) {
  std::unique_ptr<Trials> trials;
  if (loss.any() || rule) {
    trials = general_trials(space, weights, problems, loss, rule);
  } else {
    trials = std::make_unique<AveragingTrials>(space.topology, weights, problems);
  }
  trials->cases = count(problems.cases);
  return trials;
}

}  // namespace edgetune::detail
