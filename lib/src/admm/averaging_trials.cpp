#include "admm/averaging_trials.hpp"

#include "admm/averaging_iteration.hpp"

namespace edgetune::detail {

AveragingTrials::AveragingTrials(const Topology& topology, const Vector& weights,
                                 const AveragingDraws& problems)
    : Trials(topology.context, problems.size(), topology.iteration_work()),
      weights_(weights),
      problems_(problems),
      penalties_(topology, weights) {}

void AveragingTrials::set_parameters(double gamma, double theta) {
  penalties_.set_weights(weights_, gamma);
  theta_ = theta;
}

/// A run that outruns single precision starts again in double, and goes on from where it was.
void AveragingTrials::run(int problem, Observer observe) const {
  const AveragingProblem drawn = problems_.draw(penalties_.topology(), problem);
  int steps = 0;
  for (AveragingIteration<CountingRow> quick(penalties_, theta_, drawn);
       !(quick.error() < least_single_error(theta_, steps)); ++steps) {
    if (!observe(quick.error())) return;
    quick.step();
  }
  AveragingIteration<PreciseRow> precise(penalties_, theta_, drawn);
  for (; steps > 0; --steps) {
    penalties_.context().poll();
    precise.step();
  }
  while (observe(precise.error())) precise.step();
}

}  // namespace edgetune::detail
