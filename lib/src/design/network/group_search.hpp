// Every group with a centre is a part of that centre's star. So the smooth design on all stars
// chooses among them all: the weights of the memberships that do not help fall towards zero.
#pragma once

#include "network/network_data.hpp"
#include "support/context.hpp"

namespace edgetune::detail {

/// For a connected graph. It goes by the nodes' names, and not by their order.
Groups search_groups(const NetworkData& network, Context& context);

}  // namespace edgetune::detail
