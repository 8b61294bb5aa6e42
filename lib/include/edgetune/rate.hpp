// A rate is the factor by which the error shrinks in one iteration. On large networks it lies too
// close to 1 for a double, so each comes with its gap, 1 - rate, computed directly.
#pragma once

#include <edgetune/weights.hpp>

#include <limits>

namespace edgetune {

enum class Objective {
  iterations,    ///< The fewest iterations on typical problems, over w, gamma and theta.
  ratio,         ///< lambda2^2 / (lambda_max * mean_degree)
  bound,         ///< lambda2^2 / (lambda_max * max_degree), which is the paper's best rate.
  connectivity,  ///< lambda2 / mean_degree
  worst_case,    ///< The fewest iterations on the hardest curvatures, or on a problem's hardest
                 ///< instance.
  automatic      ///< `worst_case` where beta / alpha > 10 at some node, and otherwise `iterations`.
};

EDGETUNE_API std::string_view to_string(Objective objective);

/// True for those that depend on the weights alone.
constexpr bool is_spectral(Objective objective) {
  return objective == Objective::ratio || objective == Objective::bound ||
         objective == Objective::connectivity;
}

/// The spectrum and the rates of some weights. A figure is NaN where it was not computed.
struct Rates {
  static constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

  double lambda2 = unknown;
  double lambda_max = unknown;
  double max_degree = unknown;
  double mean_degree = unknown;

  /// The paper's rate, at `theta` and `paper_gamma`. It is not a guarantee.
  double paper_rate = unknown;
  double paper_gap = unknown;
  double paper_gamma = unknown;
  double paper_rate_at_gamma = unknown;  ///< The same, at `gamma`.
  double paper_gap_at_gamma = unknown;

  /// No quadratic problem within the curvature converges more slowly, at `gamma` and `theta`.
  double certified_rate = unknown;
  double certified_gap = unknown;

  /// The best certified rate of these weights, and the parameters that give it.
  double best_certified_rate = unknown;
  double best_certified_gap = unknown;
  double best_certified_gamma = unknown;
  double best_certified_theta = unknown;

  /// The true rate for RateOptions::exact_curvatures, at `gamma` and `theta`.
  double exact_rate = unknown;
  double exact_gap = unknown;
  bool exact_rate_is_estimate = false;

  /// No problem whose costs are alpha-strongly convex and beta-smooth converges more slowly, from
  /// any start, at `gamma` and `theta`. It is left out where it would take long: docs/model.md.
  double global_rate = unknown;
  double global_gap = unknown;
};

struct RateOptions {
  OptionalCurvature curvature{};  ///< Else the weighting's, else 1 to 5.
  std::optional<double> gamma{};  ///< Else the weighting's, else the paper's.
  std::optional<double> theta{};  ///< Else the weighting's, else 1/2.
  bool certify = true;            ///< False leaves out both guarantees, for speed.
  /// One q a node. Where it is empty and alpha = beta at every node, q is alpha.
  std::vector<double> exact_curvatures{};
  Control control{};
};

struct RateSummary : Rates {
  double gamma = unknown;
  double theta = unknown;
};

/// Rates the weights as they are, unscaled.
EDGETUNE_API RateSummary rate(const Weighting& weighting, const RateOptions& options = {});

struct ValueAndGradient {
  double value = 0;
  /// By each w_k; by S_kk it is 2 S_kk times this. Where an extreme eigenvalue or the largest
  /// degree is multiple, it is one element of the generalized gradient.
  std::vector<double> gradient{};
};

/// `ratio`, `bound` or `connectivity`.
EDGETUNE_API ValueAndGradient spectral_objective(const Weighting& weighting, Objective objective,
                                                 const Control& control = {});

/// The paper's rate, at the curvature and theta of `options`.
EDGETUNE_API ValueAndGradient paper_rate(const Weighting& weighting,
                                         const RateOptions& options = {});

}  // namespace edgetune
