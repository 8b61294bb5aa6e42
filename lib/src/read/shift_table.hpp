// A table of variables, each with the one whose last value it starts from.
#pragma once

#include <edgetune/solve.hpp>

#include "text/source.hpp"

namespace edgetune::detail {

Shift parse_shift(const Source& source, const ConsensusProblem& problem);

}  // namespace edgetune::detail
