#pragma once

#include "network/matched_tree.hpp"
#include "network/weighting.hpp"
#include "spectral/topology.hpp"

namespace edgetune::detail {

/// At a mean degree of 1. A weight of zero could disconnect the network.
inline constexpr double least_weight = 1e-9;

/// The weights among which a design may choose.
struct DesignSpace {
  const Groups& groups;
  const Topology& topology;
  bool symmetric = false;
  bool redundant = false;  ///< No link may be idle.

  /// Projects weights, or a gradient, onto the space.
  void constrain(std::span<double> values) const {
    if (symmetric) tie_members(groups, values, 2);
  }

  /// For a heuristic, which may become the result.
  void raise_idle_weights(Vector& weights) const {
    if (redundant) raise_idle_members(groups, weights);
  }

  /// The nearest weights in the space, at a mean degree of 1.
  Vector project(Vector weights) const {
    constrain(weights);
    return normalized(std::move(weights), groups.node_count);
  }
};

}  // namespace edgetune::detail
