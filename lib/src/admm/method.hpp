#pragma once

#include <edgetune/problem.hpp>

#include "admm/losses.hpp"
#include "problem/sharing.hpp"

namespace edgetune::detail {

/// When a run has converged. stopping.hpp states the inequalities.
struct Tolerances {
  double relative = default_tolerance;
  double absolute = 0;        ///< In the user's units.
  bool checks_answer = true;  ///< False where only the error is wanted, and nothing is promised.
};

inline void validate_abs_tol(double abs_tol) {
  if (!(abs_tol >= 0 && abs_tol < infinity))
    refuse("abs_tol must be finite and 0 or more, not {}", abs_tol);
}

inline constexpr const char* no_true_error_note =
    "the solution is not unique, or not known, so `abs_tol` bounds only the variables of "
    "quadratics "
    "that it fixes, and `tolerance` holds too";

/// All that a run depends on, but for the costs.
struct Method {
  ConstSpan metric(int k) const { return penalties.metric_of(sharing, k); }
  /// y = P_k x
  void apply_penalty(int k, ConstSpan x, double* y) const {
    apply_matrix(metric(k), gamma * penalties.weights[k], x, y);
  }
  /// x = P_k^-1 x. Where the link has failed it is zero, so that its multiplier is dropped.
  void divide_by_penalty(int k, Span x) const {
    const bool has_failed = penalties.weights[k] == failed_weight;
    for (double& value : x) value = has_failed ? 0 : value / (gamma * penalties.weights[k]);
    divide_by_matrix(metric(k), x);
  }

  const Sharing& sharing;
  const Penalties& penalties;
  double gamma = 1;
  double theta = 0.5;
  Losses losses{};
  Tolerances tolerances{};
};

/// Completes the sums that span processes. This one is for a process that has all the nodes.
class Exchange {
 public:
  virtual ~Exchange() = default;
  /// Adds the other members' parts to each group's slots.
  virtual void complete_groups(Span /*slots*/) {}
  /// The other members' penalties, without gamma, as entries on the slots. Only groups whose
  /// members have matrices of their own need them.
  virtual SparseMatrix other_penalties(const Penalties& /*own*/) { return {}; }
  /// Adds the other processes' parts. Only the stopping rule needs these two.
  virtual void complete(Span /*sums*/) {}
  virtual double largest_of_all(double own) { return own; }
};

}  // namespace edgetune::detail
