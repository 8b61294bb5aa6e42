#include "evaluate/mixing_study.hpp"

#include "evaluate/averaging_study.hpp"
#include "evaluate/measurement.hpp"

namespace edgetune::detail {
namespace {

constexpr double mixing_cost = 10;  // Of a run, in those of ADMM: it takes far more iterations.

/// Gradient tracking sends two vectors along each link, in one round.
Traffic mixing_traffic(const Topology& pairs, Algorithm method) {
  return {1, (method == Algorithm::gradient_tracking ? 2.0 : 1.0) * pairs.incidences()};
}

}  // namespace

MixingStudy::MixingStudy(const Topology& pairs, Algorithm method, Curvature curvature, int runs)
    : Study(pairs.context, mixing_traffic(pairs, method)),
      pairs_(pairs),
      method_(method),
      curvature_(std::move(curvature)),
      runs_(runs) {}

std::unique_ptr<Trials> MixingStudy::trials(const Candidate& candidate, Set set,
                                            const Goal& /*goal*/) {
  if (candidate.adaptation) throw std::logic_error("a mixing method has no penalties to adapt");
  const bool is_test = set == Set::test;
  const AveragingDraws problems{{curvature_},
                                is_test ? runs_ : sampling_for(pairs_, mixing_cost).problems,
                                context.random(is_test ? Stream::race : Stream::tuning)};
  return std::make_unique<MixingTrials>(Laplacian(pairs_, candidate.weights()), method_, problems);
}

/// Halves the step from one that is too long, until that stops gaining. A run that diverges says
/// nothing of which way to go.
Parameters MixingStudy::first_guess(const Candidate& candidate, const Goal& goal) {
  constexpr int most_halvings = 40;
  const auto runs = trials(candidate, Set::tuning, goal);
  Parameters best{not_a_number};
  double step = 2 / std::ranges::max(curvature_.betas());
  for (int halving = 0; halving < most_halvings; ++halving, step /= 2) {
    const RunLimits until{goal.tolerance, static_cast<int>(std::min<double>(RunLimits().iterations,
                                                                            best.iterations + 1))};
    const double iterations = measure(*runs, {step, 0}, until).score;
    if (iterations > best.iterations) break;
    if (iterations < 10.0 * until.iterations) best = {step, 0, iterations};
  }
  return best;
}

int MixingStudy::tuning_evaluations(const Goal& /*goal*/) const {
  return sampling_for(pairs_, mixing_cost).trials;
}

}  // namespace edgetune::detail
