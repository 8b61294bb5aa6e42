#pragma once

#include <edgetune/solve.hpp>

#include <optional>

#include "admm/method.hpp"
#include "admm/trials.hpp"

namespace edgetune::detail {

/// What a candidate is to be fast at.
struct Goal {
  /// The length of a run with that score.
  double run_length(double score) const { return budget > 0 ? budget : score; }
  /// The error at which a run ends, if it gets that far.
  double last_error() const { return budget > 0 ? least_error : tolerance; }

  std::optional<double> theta{};  ///< Held fixed where it is given.
  double tolerance = RunLimits().tolerance;
  LossRates loss{};
  bool worst_case = false;  ///< The hardest problem counts, not the mean.
  double abs_tol = 0;
  /// A run to a loose tolerance ends before the slow modes show, so a search follows it further.
  /// A race does not, as its contenders are all tuned for just that tolerance.
  bool looks_ahead = true;
  /// Each local step counts, as for a slow black box, so one rho is only guessed and never tuned.
  bool is_frugal = false;
  int budget = 0;  ///< Where it is set, the error after so many iterations counts, and not a count.
};

inline void refuse_on_network(const WarmStart& start) {
  if (start.is_on || !start.shift.empty())
    refuse("a warm start is for a problem, whose instances are a sequence");
}

/// What a row of a result goes by: its mean count, or with a budget its error.
template <class Row>
double count_or_error(const Row& row) {
  return std::isnan(row.budget_error) ? row.iterations : row.budget_error;
}

/// The bound on a problem's true error at which its runs end, or 0 where they end otherwise.
template <class Options>
double error_bound(const Options& options, bool by_residuals) {
  return by_residuals || options.budget > 0 ? 0 : options.abs_tol;
}

inline void validate_budget(int budget) {
  constexpr int most = RunLimits().iterations;
  if (budget < 0 || budget > most) refuse("budget must lie between 1 and {}, not {}", most, budget);
}

/// The part that the options of `design` and of `verify` share. Refuses what is out of range.
template <class Options>
Goal goal_of(const Options& options) {
  constexpr double least_tolerance = 1e-14;
  if (options.theta) require_fraction("theta", *options.theta);
  require_fraction("tolerance", options.tolerance);
  if (options.tolerance < least_tolerance) {
    refuse("tolerance must be {} or more, for rounding to allow it, not {}", least_tolerance,
           options.tolerance);
  }
  validate_abs_tol(options.abs_tol);
  if (!(options.time_limit > 0)) refuse("time_limit must be positive, not {}", options.time_limit);
  validate_budget(options.budget);
  return {.theta = options.theta,
          .tolerance = options.tolerance,
          .loss = LossRates(options.loss, options.link_losses),
          .abs_tol = options.abs_tol,
          .budget = options.budget};
}

}  // namespace edgetune::detail
