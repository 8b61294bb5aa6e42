#pragma once

#include "problem/opf.hpp"
#include "text/source.hpp"

namespace edgetune::detail {

/// What DC optimal power flow needs of a MATPOWER case.
Grid parse_grid(const Source& source);

}  // namespace edgetune::detail
