// What a reader of a table tells the builder about the parts that gave no link.
#pragma once

#include "network/builder.hpp"
#include "text/table.hpp"

namespace edgetune::detail {

/// Its heading, or else its number from 1.
std::string column_label(const Table& table, int column);

/// Once the table has been read: its comments, titles and header. A row that is used has `width`
/// cells.
void account_for_lines(const Table& table, int width, NetworkBuilder& builder);

/// `roles` has pairs of a column, or -1, and what it was read as. A note names the others, unless
/// the user has chosen the columns.
void account_for_columns(const Table& table, int width,
                         const std::vector<std::pair<int, std::string_view>>& roles,
                         bool are_chosen, NetworkBuilder& builder);

/// 1 where the first column is the index that pandas writes, and otherwise 0.
int first_named_column(const Row& header);

}  // namespace edgetune::detail
