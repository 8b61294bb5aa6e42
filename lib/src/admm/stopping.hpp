// The stopping rule. A run has converged when its error is below the relative tolerance. Where the
// solution is known, the error is
//
//     |x - x*| / max(|x*|, absolute part)
//
// over the copies. Otherwise, for the step r_k = z_j - R_k x_i, it is the larger of
//
//     |r| / max(|R x|, absolute part)        |P r| / max(|P (a - R x)|, absolute part)
//
// which say that the copies agree, and that the nodes' gradients balance. The absolute parts come
// from the instance's data, so no penalty can move them.
//
// Both see only the shared variables, and of those the largest. So where the costs are known, an
// error below the tolerance is raised to the worst flaw of the whole answer, until that passes too.
//
// An absolute tolerance takes the place of all that, where the data give the solution: no variable
// may be further from it. The error is then that distance, in units in which it passes at the
// relative tolerance, so that every search and count can go on as before.
#pragma once

#include "admm/method.hpp"
#include "problem/instance.hpp"

namespace edgetune::detail {

/// The state a that an iteration started from, and what it made of it.
struct Iterate {
  const Vector& a;
  const Vector& x;
  const Vector& step;
  const LocalSteps& nodes;
};

/// The two residuals and their divisors, as squared norms.
struct Residuals {
  double primal = 0;
  double values = 0;
  double dual = 0;
  double gradients = 0;

  double larger() const;
};

/// For a search that follows relative errors: the one that is about as hard to reach as an
/// absolute tolerance. Nothing where none applies.
std::optional<double> as_relative(const Tolerances& tolerances, const Instance& instance);

class StoppingRule {
 public:
  /// The arguments must outlive it.
  StoppingRule(const Method& method, const Instance& instance, Exchange& exchange);

  /// It is infinite after an overflow or a NaN.
  double error(const Iterate& now);

  bool promises_by_residuals() const {
    return !instance_.solution && method_.tolerances.checks_answer;
  }
  /// The last error as the user asked for it: relative, or in their own units.
  double shown(double error) const;
  /// An answer is checked only until it has passed once, unless this is called.
  void check_again() { needs_check_ = instance_.check && method_.tolerances.checks_answer; }

  const Residuals& residuals() const { return residuals_; }
  /// Where it is all that kept the latest error from the tolerance.
  const Flaw& flaw() const { return flaw_; }

 private:
  bool has_absolute_bound() const;
  bool goes_by_largest_distance() const { return has_absolute_bound() && instance_.solution; }
  double largest_distance(const Iterate& now);
  double relative_distance(const Iterate& now);
  /// In the user's units, or else with each value relative to its usual size.
  template <bool Equilibrated>
  Residuals measure(const Iterate& now);
  Flaw worst_flaw(const Iterate& now);
  double black_box_scale(double state) const;

  const Method& method_;
  const Instance& instance_;
  Exchange& exchange_;
  /// Squared norms: of the solution, and of the values and gradients that the data suggest.
  double solution_ = 0;
  double usual_values_ = 0;
  double usual_gradients_ = 0;
  double copies_ = 0;
  double distance_ = 0;  ///< The last that `largest_distance` found.
  Residuals residuals_;
  Flaw flaw_;
  bool needs_check_;
  Vector stretch_;  ///< Room for one incidence's entries,
  Vector force_;    ///< and for their product with its penalty.
};

}  // namespace edgetune::detail
