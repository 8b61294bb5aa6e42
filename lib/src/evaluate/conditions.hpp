#pragma once

#include <edgetune/rate.hpp>

#include "admm/averaging.hpp"
#include "admm/drawn_trials.hpp"
#include "evaluate/candidate.hpp"
#include "evaluate/goal.hpp"
#include "evaluate/space.hpp"

namespace edgetune::detail {

/// Lost messages need the general loop, whose iteration costs this many of the fused kernel.
inline constexpr double lossy_cost = 25;

/// A goal on a network, with the range of the nodes' curvatures.
struct Conditions : Goal {
  /// The error to which a search follows a run past the tolerance, or 0.
  double lookahead() const { return looks_ahead && tolerance > 1e-5 ? 1e-6 : 0; }
  /// An iteration's cost, in those of the fused kernel.
  double iteration_cost() const { return loss.any() ? lossy_cost : 1; }
  /// Over the links, of which a topology has about one for two entries.
  double mean_loss(const Topology& topology) const {
    return loss.mean_over(topology.entries() / 2);
  }
  /// The one curvature that stands for each node's range: the mean, or for the worst case the
  /// geometric mean.
  Vector middle_curvatures(int nodes) const;

  Curvature curvature{};
};

/// The largest beta / alpha of a node.
double width_of(const Curvature& curvature);

/// What `automatic` stands for at this curvature. Any other objective stays.
Objective resolved(Objective objective, const Curvature& curvature);

/// By the fused kernel, or with lost messages or a rule by the general loop. The weights must
/// outlive them.
std::unique_ptr<Trials> averaging_trials(const DesignSpace& space, const Vector& weights,
                                         const AveragingDraws& problems, const LossRates& loss,
                                         const Adaptation& rule = {});
std::unique_ptr<DrawnTrials> general_trials(const DesignSpace& space, const Vector& weights,
                                            const AveragingDraws& problems, const LossRates& loss,
                                            const Adaptation& rule = {});

}  // namespace edgetune::detail
