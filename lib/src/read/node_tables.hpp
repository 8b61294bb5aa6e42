// Tables with one row a node.
#pragma once

#include <edgetune/solve.hpp>

#include "network/network_data.hpp"
#include "text/source.hpp"

namespace edgetune::detail {

/// `node,q,b1,b2,...`
AveragingData parse_averaging_data(const Source& source, const NetworkData& network);

/// `node,alpha,beta`
Curvature parse_curvature(const Source& source, const NetworkData& network);

}  // namespace edgetune::detail
