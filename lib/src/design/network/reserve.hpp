// What a design for a network keeps in reserve. Left to itself, a search starves the links that it
// does not need, which then cannot take over from one that fails. And it moves theta towards 1,
// where nothing damps what a lost message stirs up. Each gains it only a few percent.
#pragma once

#include "evaluate/study.hpp"

namespace edgetune::detail {

class Reserve {
 public:
  explicit Reserve(const Groups& groups);

  /// With this, no slow mode is much over four times as slow as under equal weights.
  static constexpr double usual_share = 0.25;

  /// Raises each weight on a cycle to a share of their mean. No other could ever take over.
  void raise(Vector& weights, double least_share = usual_share) const;

  /// Without any, no link is spare, and a lost message stirs up next to nothing.
  bool has_cycles() const { return !on_cycles_.empty(); }

  /// For a run of so many iterations.
  double highest_theta(const Goal& goal, double iterations) const;
  /// Lowers a measured candidate's theta to that, unless the goal holds it.
  void damp(const Study& study, Measured& candidate) const;

 private:
  std::vector<int> on_cycles_;
};

}  // namespace edgetune::detail
