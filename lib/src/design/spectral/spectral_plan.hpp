// How long and how sharply a spectral search works.
#pragma once

#include "spectral/topology.hpp"
#include "support/budget.hpp"

namespace edgetune::detail {

/// From here on a search ends long before it settles, so its start matters most.
inline bool is_large_for_spectral_search(const Topology& topology) {
  return topology.entries() > 5e4;
}

struct SpectralPlan {
  int evaluations;  ///< In each stage.
  double last_sharpness;
  double first_step;  ///< For each node, at a sharpness of 1. A short search cannot spend steps on
                      ///< overshooting.
  double suboptimality;  ///< It stops once it is proven this near the optimum.
  int bound_evaluations;
  int probes;  ///< For the trace at the top of the spectrum, or 0 to take it exactly.
};

/// A stage costs the root of its sharpness in products, so large networks stop earlier. A search
/// that can prove its result gets longer, as it ends by itself where it does.
inline SpectralPlan plan_spectral_search(const Topology& topology, bool can_prove) {
  const int entries = topology.entries();
  const double generosity = by_effort(topology.context, 0.2, 1.0, 10.0);
  const double size = entries / generosity;
  const double last_sharpness = size < 5e3 ? 8192 : size < 5e4 ? 2048 : size < 1e6 ? 128 : 32;
  const int most = by_effort(topology.context, 30, can_prove ? 200 : 90, 600);
  const int evaluations = affordable(can_prove ? 12e6 : 3.4e6, size, can_prove ? 20 : 14, most);
  // The trace's relative error falls with the network's size.
  const int nodes = topology.nodes;
  return {.evaluations = evaluations,
          .last_sharpness = last_sharpness,
          .first_step = is_large_for_spectral_search(topology) ? 0.01 : 0.1,
          .suboptimality = size < 5e3 ? 3e-3 : 9e-3,
          .bound_evaluations = 2 * evaluations,
          .probes = nodes <= 32      ? 0
                    : nodes < 2000   ? 16
                    : nodes < 20'000 ? 8
                                     : 4};
}

}  // namespace edgetune::detail
