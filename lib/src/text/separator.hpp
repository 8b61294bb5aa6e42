// Which character separates a table's cells. Each candidate splits the first rows, and the one that
// gives the most rows of one width wins, unless the cells show that it means something else.
#pragma once

#include <optional>

#include "support/function_ref.hpp"
#include "text/rows.hpp"

namespace edgetune::detail {

/// All that is guessed about a table is guessed from this many rows.
inline constexpr int preview_rows = 100;
/// A header stands within this many.
inline constexpr int most_title_rows = 12;

char find_separator(const Source& source);

/// The mark that splits a row near the top into a known header. It outranks any guess from the
/// cells, which odd names can mislead. Tabs are left to the guess, as they may be mere spacing.
std::optional<char> separator_of_header(const Source& source,
                                        FunctionRef<bool(const Row&)> is_header);

}  // namespace edgetune::detail
