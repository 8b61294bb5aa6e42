// Each command returns the program's exit status.
#pragma once

#include <edgetune/report.hpp>

#include <string>

#include "exit_status.hpp"

namespace edgetune::app {

class Invocation;

int run_design(Invocation& invocation);
int run_rate(Invocation& invocation);
int run_verify(Invocation& invocation);
int run_mix(Invocation& invocation);
int run_solve(Invocation& invocation);
int run_split(Invocation& invocation);
int run_reproduce(Invocation& invocation);
int run_info(Invocation& invocation);
int run_problem_opf(Invocation& invocation);
int run_problem_regression(Invocation& invocation);
int run_generate(Invocation& invocation);

/// The start and the end of `solve`, which edgetune-mpi shares. `problem` is null for averaging.
SolveOptions solve_options(Invocation& invocation, const ConsensusProblem* problem);
int print_solution(Invocation& invocation, const Solution& result, const Report& summary);

}  // namespace edgetune::app
