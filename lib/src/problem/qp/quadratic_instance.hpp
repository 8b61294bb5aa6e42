#pragma once

#include "problem/instance.hpp"
#include "problem/qp/condensed.hpp"

namespace edgetune::detail {

/// Nodes that are QPs. They are solved in equilibrated form, and speak to the iteration in the
/// user's units. Their J is exact: a run that records keeps each step's active faces.
struct QuadraticInstance final : Instance {
  /// The holdings and the units must outlive it.
  QuadraticInstance(const Holdings& holdings, const Units& units, std::vector<Condensed> nodes,
                    Magnitude magnitude);
  std::unique_ptr<LocalSteps> start(Context& context) const override;

  const Holdings& holdings;
  const Units& units;
  std::vector<Condensed> nodes;
  Magnitude magnitude;
};

}  // namespace edgetune::detail
