// The search for gamma and theta on a problem's own instances, whose units are unknown.
#pragma once

#include "evaluate/instance_trials.hpp"
#include "evaluate/tuner.hpp"

namespace edgetune::detail {

/// The scan of gamma needs only enough that not all of them are slack.
inline int scanned_instances(double iteration_work) {
  return affordable(1e6, iteration_work, 1, 4);
}

inline int tuning_trials(double trial_work) {
  return affordable(3e9, trial_work, 14, 44);
}

/// A first gamma, of the right order of magnitude. It scans widely around the scale that the
/// instances suggest, with ever longer runs for ever fewer values. A tie goes to that scale.
double guess_gamma(const Method& method, const Instances& instances, int longest_run,
                   Context& context);

/// Searches gamma, then theta, and then both: the best theta is near 1 for smooth costs, and can be
/// anywhere under constraints. It makes as many trials as the length of the first one allows.
void tune_affordably(Trials& trials, const TuningTask& task, Parameters& best);

}  // namespace edgetune::detail
