#include "read/shift_table.hpp"

#include <unordered_set>

#include "read/formats/table_account.hpp"
#include "text/escape.hpp"
#include "text/strings.hpp"
#include "text/table.hpp"

namespace edgetune {
namespace detail {
namespace {

struct ShiftColumns {
  int variable = 0;
  int from = 1;
};

/// A heading may go on, as in "old name".
int column_headed(const Row& header, std::initializer_list<std::string_view> words) {
  for (const std::string_view word : words) {
    for (const char* ending : {"", "variable", "var", "name"}) {
      if (const int column = find_column(header, {std::string(word) + ending}); column >= 0)
        return column;
    }
  }
  return -1;
}

/// Past pandas' unnamed index, unless that is one of just two columns.
int first_of_two(const Row& header) {
  return header.width() > 2 ? first_named_column(header) : 0;
}

/// In a table of two columns, one known heading is enough.
std::optional<ShiftColumns> shift_columns_of(const Row& header) {
  ShiftColumns found{
      column_headed(header,
                    {"variable", "var", "name", "to", "target", "dst", "dest", "new", "next"}),
      column_headed(header, {"from", "startsfrom", "source", "src", "old", "previous", "prev"})};
  const int first = first_of_two(header);
  if (header.width() == first + 2 && std::max(found.variable, found.from) >= 0) {
    if (found.variable < 0) found.variable = 2 * first + 1 - found.from;
    if (found.from < 0) found.from = 2 * first + 1 - found.variable;
  }
  return std::min(found.variable, found.from) >= 0 ? std::optional(found) : std::nullopt;
}

/// NumPy writes its header as a comment.
std::optional<ShiftColumns> commented_columns(const Table& table) {
  std::string_view text = table.source().text;
  if (!text.starts_with('#')) return std::nullopt;
  Source comment{table.source().name, std::string(take_line(text).substr(1))};
  std::erase(comment.text, '"');
  Row header;
  return RowReader(comment, table.separator()).next(header) && header.width() == 2
             ? shift_columns_of(header)
             : std::nullopt;
}

/// Without known headings the columns go by their places, below any rows that name no variable.
ShiftColumns take_unknown_header(Table& table, FunctionRef<bool(const Row&)> is_data) {
  const auto& preview = table.preview();
  const auto below = std::ranges::find_if(preview, is_data);
  if (below == preview.begin() || below == preview.end()) return {};
  const auto could_be_row = [](const Row& row) { return row.width() == 2; };
  if (std::any_of(preview.begin(), std::prev(below), could_be_row)) return {};
  const int line = std::prev(below)->line;
  if (std::prev(below)->width() == 1) {
    while (preview.front().line <= line) table.drop_title();
    return {};
  }
  table.take_header([&](const Row& row) { return row.line == line; });
  const int first = first_of_two(table.header());
  if (table.header().width() != first + 2)
    table.source().fail(line, "the header should be variable,from");
  return {first, first + 1};
}

}  // namespace

Shift parse_shift(const Source& source, const ConsensusProblem& problem) {
  const std::unordered_set<std::string_view> names(problem.variables().begin(),
                                                   problem.variables().end());
  const auto is_variable = [&](std::string_view cell) {
    return names.contains(unguard_cell(cell));
  };
  const auto has_variable = [&](const Row& row) {
    return std::ranges::any_of(row.cells, is_variable);
  };
  Table table(source, [&](const Row& row) { return !has_variable(row) && shift_columns_of(row); });
  if (const auto title = std::ranges::find_if(table.titles(), has_variable);
      title != table.titles().end() && title->width() > 1 && is_variable((*title)[0]))
    source.fail(title->line, "this row stands above the header");
  // A first row whose names are only misspelt is no header.
  std::unordered_set<std::string> keys;
  for (const std::string_view name : names) keys.insert(heading_key(name));
  const auto is_data = [&](const Row& row) {
    return has_variable(row) ||
           (keys.contains(heading_key(row[0])) && keys.contains(heading_key(row[1])));
  };
  const auto known =
      table.has_header() ? shift_columns_of(table.header()) : commented_columns(table);
  const auto [variable, from] = known ? *known : take_unknown_header(table, is_data);
  Shift shift;
  for (Row row; table.next(row);) {
    if (row.width() > std::max(2, table.header().width())) {
      source.fail(row.line,
                  "the row has {} cells: quote a name with a comma, and give a further column a "
                  "heading beside variable,from",
                  row.width());
    }
    for (const int column : {variable, from}) {
      if (row[column].empty())
        source.fail(row.line, "a row needs a variable, and the one that it starts from");
      if (!is_variable(row[column]))
        source.fail(row.line, "'{}' is no variable of {}", excerpt(row[column]), problem.origin());
    }
    if (!shift.emplace(unguard_cell(row[variable]), unguard_cell(row[from])).second)
      source.fail(row.line, "'{}' is listed twice", excerpt(row[variable]));
  }
  if (shift.empty()) source.fail(1, "no row names two variables of {}", problem.origin());
  return shift;
}

}  // namespace detail

Shift read_shift(const std::filesystem::path& path, const ConsensusProblem& problem) {
  return detail::parse_shift(detail::load_source(path), problem);
}

}  // namespace edgetune
