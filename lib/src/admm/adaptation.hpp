#pragma once

#include "admm/trials.hpp"
#include "admm/whadmm.hpp"

namespace edgetune::detail {

/// A rule that acts on a run between its iterations, of which it gets the number so far. It may
/// have a state, so each run takes a copy. An empty one leaves the run alone.
using Adaptation = std::function<void(Whadmm&, int iterations)>;

/// Iterates for as long as the observer asks, and returns the count.
inline int iterate_under(const Adaptation& adaptation, Whadmm& whadmm, Observer observe) {
  // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): a call changes its state.
  const Adaptation rule = adaptation;
  int iterations = 1;
  for (; observe(whadmm.iterate()); ++iterations) {
    if (rule) rule(whadmm, iterations);
  }
  return iterations;
}

/// One such run from the start. A step that fails speaks against these penalties and no others, so
/// it ends the run with an infinite error.
inline int try_run(const Adaptation& adaptation, const Method& method, const Instance& instance,
                   Context& context, Observer observe) {
  try {
    Whadmm whadmm(method, instance, context);
    return iterate_under(adaptation, whadmm, observe);
  } catch (const FailedStep&) {
    observe(infinity);
    return 1;
  }
}

}  // namespace edgetune::detail
