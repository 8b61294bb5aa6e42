// The parts of `solve` that the MPI solver shares.
#pragma once

#include <edgetune/solve.hpp>

#include "admm/whadmm.hpp"
#include "problem/problem_data.hpp"

namespace edgetune::detail {

void validate(const SolveOptions& options, int instance_count);

/// A result without `solution`, its figures and `by_residuals`, and what kept it from converging.
struct Run {
  Solution result;
  Flaw flaw;
};

Run iterate_to_tolerance(Whadmm& whadmm, const SolveOptions& options, Context& context);

/// Finds `solution` and its figures from `node_values`.
Solution summarize(const ProblemData& problem, int instance, Run run);

}  // namespace edgetune::detail
