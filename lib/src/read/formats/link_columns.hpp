#pragma once

#include "network/builder.hpp"
#include "text/table.hpp"

namespace edgetune::detail {

inline constexpr std::string_view columns_advice = "pick the two ends with `columns=A,B[,WEIGHT]`";

struct LinkColumns {
  int source = 0;
  int target = 1;
  int weight = -1;
  int tag = -1;  ///< Of a word that starts every row.
};

/// Takes any title and header from a table of links, and finds which columns hold what.
LinkColumns link_columns(Table& table, const std::vector<std::string>& chosen,
                         NetworkBuilder& builder);

}  // namespace edgetune::detail
