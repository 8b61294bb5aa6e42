#pragma once

#include "read/formats/link_header.hpp"

namespace edgetune::detail {

/// Takes any title and header from a table of links, and finds which columns hold what.
LinkColumns link_columns(Table& table, const std::vector<std::string>& chosen,
                         NetworkBuilder& builder);

}  // namespace edgetune::detail
