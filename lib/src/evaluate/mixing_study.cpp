#include "evaluate/mixing_study.hpp"

#include "evaluate/averaging_study.hpp"

namespace edgetune::detail {
namespace {

constexpr double mixing_cost = 10;  // Of a run, in those of ADMM: it takes far more iterations.

/// Gradient tracking sends two vectors along each link, in one round.
Traffic mixing_traffic(const Topology& pairs, Algorithm method) {
  return {1, (method == Algorithm::gradient_tracking ? 2.0 : 1.0) * pairs.incidences()};
}

/// Halves the step from one that is too long, until that stops gaining. A run that diverges says
/// nothing of which way to go.
double first_step(Trials& runs, const Conditions& conditions) {
  constexpr int most_halvings = 40;
  double best = not_a_number;
  double fewest = infinity;
  double step = 2 / std::ranges::max(conditions.curvature.betas());
  for (int halving = 0; halving < most_halvings; ++halving, step /= 2) {
    const int limit = static_cast<int>(std::min<double>(RunLimits().iterations, fewest + 1));
    const double iterations = measure(runs, {step, 0}, {conditions.tolerance, limit}).score;
    if (iterations > fewest) break;
    if (iterations < 10.0 * limit) std::tie(best, fewest) = std::tie(step, iterations);
  }
  return best;
}

}  // namespace

Study mixing_study(const Topology& pairs, Algorithm method, const Conditions& conditions,
                   int runs) {
  const auto problems = [&](Stream stream, int size) -> Problems {
    const AveragingDraws draws{{conditions.curvature}, size, pairs.context.random(stream)};
    return [&pairs, method, draws](const Candidate& candidate) {
      if (candidate.adaptation) throw std::logic_error("a mixing method has no penalties to adapt");
      return std::make_unique<MixingTrials>(Laplacian(pairs, candidate.weights()), method, draws);
    };
  };
  const Sampling sampling = sampling_for(pairs, conditions, mixing_cost);
  const Problems validation = problems(Stream::validation, sampling.problems);
  const auto first_guess = [=](const Candidate& candidate) {
    return Parameters{first_step(*validation(candidate), conditions), 0};
  };
  return {.context = pairs.context,
          .traffic = mixing_traffic(pairs, method),
          .goal = conditions,
          .limits = {.tolerance = conditions.tolerance, .budget = conditions.budget},
          .plan = {first_guess, sampling.trials},
          .validation = validation,
          .test = problems(Stream::race, runs)};
}

}  // namespace edgetune::detail
