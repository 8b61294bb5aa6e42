// The header of a table of links. Nodes may have any names, so a row counts as a header only where
// the rows below show that it is no link.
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
  int connector = -1;
};

/// -1 for none.
int weight_column(const Row& header);

/// By headings such as source and target, or From Bus and To Bus.
std::optional<LinkColumns> known_ends(const Row& header);

/// True for two cells such as source and target.
bool are_headings_of_ends(std::string_view first, std::string_view second);

/// Takes the header and any title above it, if there is one. One that could be a link gets a note.
void take_link_header(Table& table, NetworkBuilder& builder);

}  // namespace edgetune::detail
