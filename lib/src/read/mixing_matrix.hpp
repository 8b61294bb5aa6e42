#pragma once

#include <edgetune/mix.hpp>

#include "network/network_data.hpp"
#include "text/source.hpp"

namespace edgetune::detail {

Mixing parse_mixing(const Source& source, const NetworkData& network);

}  // namespace edgetune::detail
