#include "design/network/search.hpp"

#include "design/network/refinement.hpp"
#include "design/network/starts.hpp"
#include "design/spectral/spectral_search.hpp"
#include "evaluate/first_guess.hpp"
#include "rate/objectives.hpp"
#include "support/finishing.hpp"

namespace edgetune::detail {

NetworkSearch::NetworkSearch(NetworkSubject& subject, Heuristics& heuristics, bool has_rivals)
    : rivals(subject.study, Subject::of(subject.space, heuristics), has_rivals ? Rivals::every : 0),
      subject_(subject),
      designer_(subject.study, rivals, {}) {
  keep(subject.space.project(Vector(subject.space.groups.members.size(), 1)));
}

void NetworkSearch::keep(Vector weights) {
  designer_.adopt({roughly_guessed(subject_.space, std::move(weights), subject_.conditions)});
}

void NetworkSearch::run(Objective objective) {
  if (is_spectral(objective))
    return designer_.surviving_failure([&] { search_spectrum(objective); });
  competes_ = true;
  designer_.search<NetworkSubject>(subject_, network_starts, Metric::scalar,
                                   [&](Measured& best, Metric /*shape*/) {
                                     return refine(subject_.space, subject_.conditions, best);
                                   });
}

void NetworkSearch::finish(std::optional<double> gamma) {
  designer_.tune(gamma);
  if (competes_) designer_.choose(Metric::scalar);
}

void NetworkSearch::search_spectrum(Objective objective) {
  SpectralDesign found{.weights = best().weights()};
  const auto record = [&] {
    subject_.space.keep_awake(found.weights);
    keep(std::move(found.weights));
    spectral_status_ = found.status;
    upper_bound_ = found.upper_bound;
  };
  const auto search = [&] {
    for (const Rival& rival : rivals.all()) {
      const double value =
          objective_value(objective, subject_.spectrum_of_rival(rival.candidate()));
      if (value > found.value) found = {subject_.space.project(rival.candidate().weights()), value};
    }
    search_spectral(subject_.space, objective, found);
  };
  run_then_finish(search, record);
}

Status NetworkSearch::status() const {
  return designer_.status() == Status::converged ? spectral_status_ : designer_.status();
}

}  // namespace edgetune::detail
