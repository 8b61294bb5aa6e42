// Penalties that tune themselves. The best penalty is the curvature that a group sees, and a member
// can read that off its own iterates: it is how far its multiplier y = P (z - a) moves for each
// step of the agreed value z. For the steps of one iteration, and s = dz^T P dz + dy^T P^-1 dy, it
// keeps fading sums
//
//     U = sum dz dz^T / s        V = sum dy dy^T / s
//
// and moves P towards the solution of P U P = V, with z and y held. The bound on a change falls
// with the run's *age*, fast enough for the changes to have a finite sum, as ADMM needs to
// converge. Nothing here has a unit, and only the constructor allocates.
#pragma once

#include <edgetune/metric.hpp>

#include "dense/kernels.hpp"

namespace edgetune::detail {

/// A group of more variables tunes a diagonal, since one run has too few steps to show a matrix.
inline constexpr int largest_tuned_matrix = 48;

/// A penalty may change once in so many iterations.
inline constexpr int turn_length = 3;

/// Whether a group's mean is fresh enough to learn from. Old messages would pass for curvature, but
/// in a large group some are always old.
inline bool is_fresh(int unheard, int members) {
  return 5 * unheard < members;
}

/// The relaxation of a run that has no other.
inline double usual_tuning_theta(bool names_variables) {
  return names_variables ? 0.5 : 0.85;
}

/// The iterations that news takes to cross a design of that diameter. On a matched tree, whose
/// theta is all but 1, nothing seems to happen until the sums have gone up and the answer has come
/// down.
inline int time_to_cross(int diameter, double theta) {
  return theta > 0.9999 ? 2 * diameter + 2 : diameter;
}

/// What is the same for all incidences of a run.
struct TuningRule {
  /// The shape of a change. With `scalar` only a penalty's size moves, whatever its own shape.
  Metric shape = Metric::scalar;
  /// Where the run starts from a design, its `time_to_cross`. Otherwise 0.
  int design_crossing = 0;

  static bool is_turn(std::int64_t age) { return age % turn_length == 0; }
  /// A metric in the form that can take these changes.
  Vector shaped(ConstSpan metric, int size) const;
};

/// One incidence's penalty, which is weight * metric, with its z and its a.
struct Tunable {
  double& weight;
  Span metric;
  ConstSpan agreed;
  Span a;
};

class PenaltyTuner {
 public:
  PenaltyTuner() = default;
  /// The metric must be `shaped`.
  PenaltyTuner(const TuningRule& rule, double weight, ConstSpan metric, int size);

  /// After its fields were filled from outside.
  void make_room() { room_.resize(4 * first_diagonal.size() + u.size()); }

  /// Near 1, relaxation leaves modes that hardly fade, and each change of a penalty excites them.
  double relaxation(double theta) const { return has_changed ? std::min(theta, 0.85) : theta; }

  /// After each iteration. Its steps count only where this update and the last had fresh means.
  void observe(const Tunable& now, bool is_fresh_update, std::int64_t age);
  /// The logarithm of the factor that the penalty's size is off by. NaN before it has seen a step.
  double imbalance() const;
  /// Such a penalty, as that of an idle link, says nothing of its node's others.
  static bool is_far_off(double imbalance) { return std::abs(imbalance) > 2; }
  /// On its turn. `of_node` is the mean imbalance of its node's incidences. True if it changed P.
  bool retune(const TuningRule& rule, const Tunable& now, std::int64_t age, double of_node);
  /// Drops what it has seen, when a run of that age starts again.
  void forget(std::int64_t age);
  /// Where only z or only y moves, as at a bound, a penalty drifts on without end. The next run has
  /// other data, so after `forget` this takes most of that drift back. True if it changed P.
  bool undo_drift(const Tunable& now);

  /// Sums over the iterations, of which the older count less.
  struct Trend {
    double count = 0;
    double ages = 0;
    double log_steps = 0;
  };

  Vector first_diagonal;  ///< Of the penalty that it began with.
  bool has_changed = false;
  bool has_last = false;
  Vector last_agreed;
  Vector last_stretch;  ///< z - a
  Vector u;             ///< In the form of the metric. Empty where only the size moves.
  Vector v;
  double u_size = 0;  ///< The traces of P U and of P^-1 V.
  double v_size = 0;
  int lopsided_steps = 0;  ///< In a row, in which only z or only y moved.
  double drift = 0;        ///< The logarithm of its change in size, since it was last in balance.
  double last_change = 0;  ///< The same, of the change that `retune` has just made.
  bool is_drift_due = false;
  Trend recent;
  Trend longer;
  double allowance = 0;  ///< The largest change that it may make next, as a logarithm.

 private:
  /// On the logarithm of a change.
  struct Bounds {
    double clamp(double change) const { return std::clamp(change, least, most); }

    double least;
    double most;
  };

  bool doubts_design(double imbalance, std::int64_t age, int crossing) const;
  bool scale(const Tunable& now, double change, double highest);
  bool propose_diagonal(const Tunable& now, Bounds bounds, Span next) const;
  bool propose_matrix(const Tunable& now, std::int64_t age, Bounds bounds, Span next) const;
  bool is_within_reach(ConstSpan metric, double weight, double highest) const;

  Vector room_;  ///< For four vectors and a metric.
};

/// The mean `imbalance` of a node's tuners, which `add` must each be given.
class NodeImbalance {
 public:
  void add(const PenaltyTuner& tuner) {
    const double own = tuner.imbalance();
    if (std::isnan(own) || PenaltyTuner::is_far_off(own)) return;
    total_ += own;
    ++count_;
  }
  double mean() const { return total_ / std::max(count_, 1); }

 private:
  double total_ = 0;
  int count_ = 0;
};

}  // namespace edgetune::detail
