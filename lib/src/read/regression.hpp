#pragma once

#include <edgetune/problem.hpp>

#include "text/source.hpp"

namespace edgetune::detail {

ConsensusProblem parse_regression(const Source& table, const Network& network,
                                  const RegressionOptions& options);

}  // namespace edgetune::detail
