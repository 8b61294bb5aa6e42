#include "read/formats/table_account.hpp"

#include <algorithm>

#include "text/strings.hpp"

namespace edgetune::detail {

std::string column_label(const Table& table, int column) {
  return table.header()[column].empty() ? std::to_string(column + 1)
                                        : excerpt(table.header()[column]);
}

int first_named_column(const Row& header) {
  return !header.cells.empty() && (header[0].empty() || heading_key(header[0]) == "unnamed:0") ? 1
                                                                                               : 0;
}

void account_for_lines(const Table& table, int width, NetworkBuilder& builder) {
  for (const auto& [line, cells] : table.comments()) {
    const bool could_be_row = cells > 1 && cells == width;
    builder.account(could_be_row ? Fate::left_out : Fate::passed_over, line,
                    could_be_row
                        ? "comments shaped like a row (quote a name that starts with # or %)"
                        : "comments");
  }
  for (const Row& title : table.titles()) {
    const bool could_be_row = title.width() > 1 || !table.has_header();
    builder.account(could_be_row ? Fate::left_out : Fate::passed_over, title.line,
                    could_be_row ? "rows taken as a title above the table" : "titles");
  }
  if (table.has_header()) builder.account(Fate::passed_over, table.header().line, "headers");
  for (const int line : table.repeated_headers())
    builder.account(Fate::passed_over, line, "headers");
}

void account_for_columns(const Table& table, int width,
                         const std::vector<std::pair<int, std::string_view>>& roles,
                         bool are_chosen, NetworkBuilder& builder) {
  constexpr int most_listed = 100;
  std::string unused;
  for (int column = 0; column < std::min(width, most_listed); ++column) {
    const auto role = std::ranges::find(roles, column, [](const auto& pair) { return pair.first; });
    const bool is_index = column < first_named_column(table.header());
    const std::string label = column_label(table, column);
    builder.describe_column(label, std::string(role != roles.end() ? role->second
                                               : is_index          ? "index"
                                                                   : "not used"));
    if (role == roles.end() && !is_index) unused += (unused.empty() ? "" : ", ") + label;
  }
  if (width > most_listed) unused += fmt::format(" and {} more", width - most_listed);
  if (!unused.empty() && !are_chosen) builder.note("columns that were not used: " + unused);
}

}  // namespace edgetune::detail
