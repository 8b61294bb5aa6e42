#include "design/network/search.hpp"

#include "design/network/refinement.hpp"
#include "design/network/starts.hpp"
#include "design/spectral/spectral_search.hpp"
#include "evaluate/first_guess.hpp"
#include "rate/objectives.hpp"
#include "support/finishing.hpp"

namespace edgetune::detail {

NetworkSearch::NetworkSearch(AveragingStudy& study, const Goal& goal, bool has_rivals)
    : evaluator(study, goal),
      rivals(evaluator, Subject::network, has_rivals ? Rivals::every : 0),
      study_(study),
      designer_(evaluator, rivals, {}) {
  keep(study.space.project(Vector(study.space.groups.members.size(), 1)));
}

void NetworkSearch::keep(Vector weights) {
  designer_.adopt(
      roughly_guessed(study_.space, std::move(weights), study_.conditions(evaluator.goal)));
}

void NetworkSearch::run(Objective objective) {
  if (is_spectral(objective))
    return designer_.surviving_failure([&] { search_spectrum(objective); });
  competes_ = true;
  designer_.search<AveragingStudy>(
      study_, network_starts, Metric::scalar, [&](Candidate& best, Metric /*shape*/) {
        return refine(study_.space, study_.conditions(evaluator.goal), best);
      });
}

void NetworkSearch::finish(std::optional<double> gamma) {
  designer_.tune(gamma);
  if (competes_) designer_.choose(Metric::scalar);
}

void NetworkSearch::search_spectrum(Objective objective) {
  SpectralDesign found{.weights = best().weights()};
  const auto record = [&] {
    study_.space.keep_awake(found.weights);
    keep(std::move(found.weights));
    spectral_status_ = found.status;
    upper_bound_ = found.upper_bound;
  };
  const auto search = [&] {
    for (const Rival& rival : rivals.all()) {
      const double value = objective_value(objective, study_.spectrum_of_rival(rival.candidate()));
      if (value > found.value) found = {study_.space.project(rival.candidate().weights()), value};
    }
    search_spectral(study_.space, objective, found);
  };
  run_then_finish(search, record);
}

Status NetworkSearch::status() const {
  return designer_.status() == Status::converged ? spectral_status_ : designer_.status();
}

}  // namespace edgetune::detail
