#include "design/network/spectral_start.hpp"

#include "design/network/floor_choice.hpp"
#include "evaluate/first_guess.hpp"
#include "support/finishing.hpp"

namespace edgetune::detail {

Start spectral_start(NetworkSubject& subject, Objective objective, Rivals& rivals,
                     SpectralDesign& found) {
  const auto search = [&, objective] {
    for (const Rival& rival : rivals.all()) {
      const double value = objective_value(objective, subject.spectrum_of_rival(rival.candidate()));
      if (value > found.value) found = {subject.space.project(rival.candidate().weights()), value};
    }
    search_spectral(subject.space, objective, found);
  };
  return {Metric::scalar, [&, search](const Measured& best, Measured& made) {
            found = {best.weights()};
            run_then_finish(search, [&] {
              if (subject.space.redundant) subject.reserve().raise(found.weights);
              made = {roughly_guessed(subject.space, found.weights, subject.conditions)};
            });
            if (!subject.space.redundant) return true;
            if (!rivals.all().empty()) rivals.tune(rivals.all().front());
            tune(subject.study, made);
            choose_floor(subject, rivals.in_hand(), made);
            return true;
          }};
}

}  // namespace edgetune::detail
