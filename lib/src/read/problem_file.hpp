// The files of docs/problem-files.md.
#pragma once

#include "problem/problem_data.hpp"
#include "text/source.hpp"

namespace edgetune::detail {

ConsensusProblem parse_problem(const Source& source);

}  // namespace edgetune::detail
