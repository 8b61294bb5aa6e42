#pragma once

#include "read/formats/link_header.hpp"

namespace edgetune::detail {

/// True for --, -> and their kin, which stand between a link's ends.
bool is_connector(std::string_view cell);

/// Takes any title and header from a table of links, and finds which columns hold what.
LinkColumns link_columns(Table& table, const std::vector<std::string>& chosen,
                         NetworkBuilder& builder);

}  // namespace edgetune::detail
