// The parts that the reports on rates and on a design share.
#pragma once

#include "report/document.hpp"

namespace edgetune::detail {

/// `asked` names groups that are no grouping of the whole network.
std::string heading_of(const Network& network, const Groups& groups,
                       std::string_view asked = "custom");

Json rates_json(const Groups& groups, const Rates& rates, double gamma, double theta);
TextTable rates_table(const Rates& rates, double gamma, double theta);

}  // namespace edgetune::detail
