// Numbers as people write them in a table: with marks between the thousands, or as a percentage.
#pragma once

#include <span>

#include "text/table.hpp"

namespace edgetune::detail {

/// True for an empty cell, and for NA and its kin.
bool is_missing(std::string_view cell);

/// True for a number in any of those forms, or with a currency's sign.
bool looks_like_number(const Table& table, std::string_view cell);

/// How the numbers of one column are written.
class NumberStyle {
 public:
  /// It takes a mark for thousands only where some cell cannot be read in another way.
  NumberStyle(const Table& table, std::span<const Row> rows, int column);

  /// Refuses a cell that is no finite number. `what` names it.
  double require(const Row& row, std::string_view what) const;

  bool has_percentages = false;

 private:
  const Table& table_;
  int column_;
  std::string_view mark_;  ///< Between the thousands; empty for none.
};

}  // namespace edgetune::detail
