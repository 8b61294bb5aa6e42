// The parts of `solve` that the MPI solver shares.
#pragma once

#include <edgetune/solve.hpp>

#include "admm/self_tuning.hpp"
#include "problem/problem_data.hpp"

namespace edgetune::detail {

void validate(const SolveOptions& options, int instance_count);

/// A result without `solution`, its figures and `by_residuals`, and what kept it from converging.
struct Run {
  Solution result;
  Flaw flaw;
};

/// For options with `adapt`, and `with_start`. Refuses a metric that the problem's solver does not
/// take.
TuningRule tuning_rule(const ProblemData& problem, const Weighting& weighting,
                       const SolveOptions& options);

/// Fills in the weighting's gamma and theta, or those that a run with `adapt` starts from.
SolveOptions with_start(SolveOptions options, const Weighting& weighting);

Run iterate_to_tolerance(Whadmm& whadmm, const std::optional<TuningRule>& rule,
                         const SolveOptions& options, Context& context);

/// Finds `solution` and its figures from `node_values`.
Solution summarize(const ProblemData& problem, int instance, Run run);

}  // namespace edgetune::detail
