// The files of docs/problem-files.md.
#pragma once

#include "problem/problem_data.hpp"

namespace edgetune::detail {

/// The first instance stands as the nodes, and each later one as its differences from that.
std::string problem_json(const ProblemData& problem);

}  // namespace edgetune::detail
