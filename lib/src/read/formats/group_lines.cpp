// A hypergraph, with a group's members on each line.
#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "read/formats/formats.hpp"
#include "read/formats/node_names.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {

namespace {

/// Not a measurement, a keyword or a setting.
bool could_be_name(const Table& table, std::string_view cell) {
  return (parse_integer(cell) || !table.number(cell)) && !cell.ends_with(':') &&
         cell.find_first_of("={}[]<>*;") == std::string_view::npos;
}

/// Groups overlap, and no column is set apart as that of a label, a length or a time would be.
bool are_groups(const Table& table, const std::vector<Row>& rows) {
  struct Use {
    int last_line = 0;
    int rows = 0;
    int column = 0;  ///< Or -1, for several.
  };
  std::unordered_map<std::string_view, Use> uses;
  for (const Row& row : rows) {
    for (int column = 0; column < row.width(); ++column) {
      Use& use = uses[row[column]];
      if (!could_be_name(table, row[column]) || std::exchange(use.last_line, row.line) == row.line)
        return false;
      use.column = use.rows++ == 0 || use.column == column ? column : -1;
    }
  }
  const auto overlaps = [&](const Row& row) {
    return std::ranges::any_of(row.cells, [&](auto cell) { return uses[cell].rows > 1; });
  };
  const auto is_number = [](const auto& use) { return parse_integer(use.first).has_value(); };
  const auto is_pair = [](const Row& row) { return row.width() == 2; };
  const auto has_nodes_at = [&](auto column_of) {
    return std::ranges::any_of(rows, [&](const Row& row) {
      return row.width() > 2 && uses[row[column_of(row)]].column < 0;
    });
  };
  // In an adjacency list every node begins a line.
  std::unordered_set<std::string_view> firsts;
  for (const Row& row : rows) firsts.insert(row[0]);
  return std::ranges::min(rows, {}, &Row::width).width() > 1 &&
         std::ranges::all_of(rows, overlaps) &&
         (std::ranges::all_of(uses, is_number) || std::ranges::none_of(uses, is_number)) &&
         2 * std::ranges::count_if(rows, is_pair) <= count(rows) && firsts.size() < uses.size() &&
         has_nodes_at([](const Row&) { return 1; }) &&
         has_nodes_at([](const Row& row) { return row.width() - 1; });
}

}  // namespace

std::string_view groups_advice(const Source& source) {
  Table table(source);
  std::vector<Row> rows;
  try {
    for (Row row; table.next(row);) rows.push_back(row);
  } catch (const InputError&) {
    return "";
  }
  return are_groups(table, rows) ? "; for one group a line, use `format=groups`" : "";
}

void read_group_lines(const Source& source, NetworkBuilder& builder) {
  Table table(source);
  NodeNames names(source);
  builder.expect_groups();
  int widest = 0;
  for (Row row; table.next(row);) {
    for (const std::string_view cell : row.cells) {
      if (!cell.empty())
        builder.add_member(names.mention(cell, row.line), {not_a_number, row.line});
    }
    builder.end_group();
    widest = std::max(widest, row.width());
  }
  for (const auto& [line, cells] : table.comments()) {
    const bool could_be_group = cells > 1 && cells <= widest;
    builder.account(could_be_group ? Fate::left_out : Fate::passed_over, line,
                    could_be_group ? "comments shaped like a group" : "comments");
  }
  std::move(names).finish_listed(builder);
}

}  // namespace edgetune::detail
