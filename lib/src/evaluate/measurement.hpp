#pragma once

#include <edgetune/verify.hpp>

#include "admm/trials.hpp"
#include "evaluate/candidate.hpp"

namespace edgetune::detail {

/// A candidate's result on each problem of one set. A run that was given up counts as the limit.
struct Measurement {
  /// What `compare` goes by: the counts on the test set, and elsewhere the smooth counts of the
  /// hardest case. Under a budget, the squared distances from the solutions.
  Vector values() const;
  /// Under a budget: the root mean square of those distances, over that of the solutions.
  double budget_error() const;
  Vector counts() const;
  double mean() const { return runs.empty() ? not_a_number : detail::mean(counts()); }
  double longest() const { return runs.empty() ? not_a_number : largest_entry(counts()); }
  double percentile(double share) const;
  bool any_converged() const { return std::ranges::any_of(runs, &RunCount::converged); }
  bool all_converged() const {
    return !runs.empty() && std::ranges::all_of(runs, &RunCount::converged);
  }
  /// Takes in the test runs of another fold.
  void add(const Measurement& other);

  Set set = Set::training;
  std::vector<RunCount> runs{};
  /// The mean count on the test set, and elsewhere `Trials::mean_of` the smooth counts. Under a
  /// budget, the `budget_score` of that error.
  double score = infinity;
  int limit = 0;
  std::vector<CurvePoint> curve{};
  int cases = 1;  ///< As in Trials, but 1 on the test set.
  int budget = 0;
};

/// A candidate, with its latest measurement.
struct Measured : Candidate {
  double score() const { return measurement.score; }
  bool is_measured() const { return score() < infinity; }

  Measurement measurement{};
};

/// A run that has converged keeps its last error, so the percentiles are exact above the tolerance.
std::vector<CurvePoint> curve_of(const std::vector<Vector>& errors, int length);

enum class Curve { skip, record };

Measurement measure(Trials& trials, const Parameters& parameters, RunLimits limits,
                    Curve curve = Curve::skip);

}  // namespace edgetune::detail
