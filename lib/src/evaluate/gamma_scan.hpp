// The first gamma on a problem, whose units are unknown.
#pragma once

#include "evaluate/instance_trials.hpp"

namespace edgetune::detail {

/// The order of gamma that the instances suggest: from their data, or for a black box from its
/// multipliers. Nothing where those vanish.
std::optional<double> penalty_scale(const Method& method, const Instances& instances,
                                    Context& context);

/// True where a negligible penalty solves every instance. Then the multipliers vanish, and the
/// count falls with gamma all the way to zero, at which the first instance that needs them would
/// stall.
bool agree_unaided(const Method& method, const Instances& instances, Context& context);

struct Scan {
  double centre;
  int steps;  ///< To each side.
  double factor = 10;
};

/// Tries each gamma with ever longer runs for ever fewer of them. A tie goes to the centre.
double scan_gamma(Trials& trials, Scan scan, double theta, RunLimits limits);

}  // namespace edgetune::detail
