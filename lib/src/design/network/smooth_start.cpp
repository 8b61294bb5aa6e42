#include "design/network/smooth.hpp"
#include "design/network/starts.hpp"
#include "evaluate/first_guess.hpp"
#include "support/finishing.hpp"

namespace edgetune::detail {
namespace {

/// A descent ends with about this power of its delivery on a link that has a way around it.
void avoid_lossy_links(NetworkSubject& subject, Vector& weights) {
  constexpr double power = 1.5;
  if (!subject.conditions.loss.varies()) return;
  const Routes& spare = subject.outages().spare;
  for (int link = 0; link < spare.size(); ++link) {
    const double delivery = 1 - subject.conditions.loss.of(spare.links[link]);
    for (const int k : spare.incidences_of(link)) weights[k] *= std::pow(delivery, power);
  }
}

}  // namespace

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
                  avoid_lossy_links(subject, weights);
                  subject.reserve().raise(weights);
                  made = {roughly_guessed(space, space.project(std::move(weights)),
                                          subject.conditions)};
                });
            return true;
          }};
}

}  // namespace edgetune::detail
