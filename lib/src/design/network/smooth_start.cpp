#include "design/network/smooth.hpp"
#include "design/network/starts.hpp"
#include "evaluate/first_guess.hpp"
#include "support/finishing.hpp"

namespace edgetune::detail {

bool smooth_start(NetworkSubject& subject, const Study& /*study*/, Measured& candidate) {
  const DesignSpace& space = subject.space;
  const Conditions& conditions = subject.conditions;
  Vector weights = space.project(Vector(space.groups.members.size(), 1));
  run_then_finish(
      [&] {
        smooth(space, typical_curvatures(space.topology, conditions.curvature),
               smoothing_steps(space.topology), weights);
      },
      [&] {
        space.keep_awake(weights);
        candidate = {roughly_guessed(space, std::move(weights), conditions)};
      });
  return true;
}

}  // namespace edgetune::detail
