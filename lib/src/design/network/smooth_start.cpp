#include "design/network/smooth.hpp"
#include "design/network/starts.hpp"
#include "evaluate/first_guess.hpp"
#include "support/finishing.hpp"

namespace edgetune::detail {

Start smooth_start(NetworkSubject& subject) {
  return {Metric::scalar, [&](const Measured& /*best*/, Measured& made) {
            const DesignSpace& space = subject.space;
            Vector weights = space.project(Vector(space.groups.members.size(), 1));
            run_then_finish(
                [&] {
                  smooth(space, typical_curvatures(space.topology, subject.conditions.curvature),
                         smoothing_steps(space.topology), weights);
                },
                [&] {
                  subject.reserve().raise(weights);
                  made = {roughly_guessed(space, space.project(std::move(weights)),
                                          subject.conditions)};
                });
            return true;
          }};
}

}  // namespace edgetune::detail
