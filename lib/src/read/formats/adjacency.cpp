// Dense adjacency matrices: bare, or with the nodes' names above them and, perhaps, beside them.
#include <algorithm>

#include "read/formats/formats.hpp"
#include "read/formats/node_names.hpp"
#include "read/formats/table_account.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

struct Layout {
  std::vector<std::string_view> names;  ///< Empty for a bare matrix.
  int first_column = 0;
  int size = 0;
  bool is_certain = false;  ///< A word heads both a row and a column, beside a blank corner.
};

/// R calls its columns V1, V2, ... and its rows 1, 2, ...
bool same_label(std::string_view column, std::string_view row) {
  return column == row ||
         (column.starts_with('V') && column.substr(1) == row && parse_integer(row));
}

/// Takes any title and the row of names from the table.
Layout take_layout(Table& table) {
  const auto& preview = table.preview();
  Row row;
  while (preview.size() > 1 && preview[0].width() == 1 && !table.number(preview[0][0]))
    table.drop_title();
  const Row top = preview[0];
  const auto is_name = [&](std::string_view cell) { return !cell.empty() && !table.number(cell); };
  const Row below = preview.size() > 1 ? preview[1] : Row();
  const bool has_blank_diagonal = top[0].empty() && below[1].empty() && !is_name(top[1]);
  const bool has_corner = !top[1].empty() && same_label(top[1], below[0]) && !has_blank_diagonal &&
                          (top[0].empty() || is_name(top[0]));
  const bool has_counting_header =
      top.width() > 2 && counts_from_zero(top) && table.number(below[0]) == 0;
  if (!has_corner && !has_counting_header && std::ranges::none_of(top.cells, is_name)) {
    return {{}, 0, std::max(top.width(), std::ranges::max(preview, {}, &Row::width).width())};
  }
  table.next(row);
  const bool names_beside = has_corner || (below[0] == top[0] && !has_counting_header);
  const auto names = std::span(top.cells).first(top.width()).subspan(has_corner ? 1 : 0);
  return {{names.begin(), names.end()},
          names_beside ? 1 : 0,
          count(names),
          has_corner && top[0].empty() && is_name(top[1])};
}

}  // namespace

bool looks_like_adjacency(const Source& source) {
  Table table(source);
  const auto [names, first, size, is_certain] = take_layout(table);
  if (size < 2) return false;
  if (is_certain) return true;
  std::vector<Vector> small;
  int rows = 0;
  for (Row row; table.next(row); ++rows) {
    if (rows == size || row.width() > first + size) return false;
    if (first == 1 && !same_label(names[rows], row[0])) return false;
    if (size > 4) continue;
    Vector& values = small.emplace_back();
    for (int c = 0; c < size; ++c)
      values.push_back(table.number(row[first + c]).value_or(not_a_number));
  }
  if (rows != size || size > 4) return rows == size;

  // So small a table could list that many links.
  bool symmetric = true;
  bool zero_diagonal = true;
  bool binary = true;
  for (int i = 0; i < size; ++i) {
    zero_diagonal = zero_diagonal && small[i][i] == 0;
    for (int j = 0; j < size; ++j) {
      symmetric = symmetric && small[i][j] == small[j][i];
      binary = binary && (small[i][j] == 0 || small[i][j] == 1);
    }
  }
  if (size == 4 || (first == 1 && !table.number(names[0]))) return symmetric || zero_diagonal;
  if (size == 3 && first == 1 && zero_diagonal)
    return true;  // As links, the last would weigh nothing.
  const bool could_be_matrix = symmetric || binary || zero_diagonal;
  if (size == 3 && (names.empty() || first == 1) && could_be_matrix &&
      !(symmetric && zero_diagonal)) {
    refuse(
        "{} may be a 3 by 3 matrix or three links: say which with `format=adjacency` or "
        "`format=edgelist`",
        source.name);
  }
  return symmetric && zero_diagonal;
}

void read_adjacency(const Source& source, NetworkBuilder& builder) {
  Table table(source);
  const int top_line = table.preview()[0].line;
  const auto [names, first, size, is_certain] = take_layout(table);
  int i = 0;
  Row row;
  for (; table.next(row); ++i) {
    if (i == size) source.fail(row.line, "the matrix has more rows than its {} columns", size);
    if (count(row.cells) < first + size || row.width() > first + size) {
      source.fail(row.line, "the row has {} cells, not {}", row.width(), first + size);
    }
    if (first == 1 && !same_label(names[i], row[0])) {
      source.fail(row.line, "row '{}' stands where column '{}' does", excerpt(row[0]),
                  excerpt(names[i]));
    }
    for (int j = 0; j < size; ++j) {
      // Without labels, a blank row or column would vanish unseen, so there zeros must be written.
      if (i == j || (row[first + j].empty() && first == 1)) continue;
      const double value = table.require_number(row, first + j, "an entry of the matrix");
      if (value != 0) builder.add_arc(i, j, {value, row.line});
    }
  }
  if (i < size)
    source.fail(std::max(row.line, top_line), "the matrix has {} columns, but {} rows", size, i);
  account_for_lines(table, first + size, builder);
  if (size <= 3 && !is_certain)
    builder.note(
        "this small table was read as an adjacency matrix; for a link a row, use "
        "`format=edgelist`");
  if (names.empty()) return builder.number_nodes(size, 1);
  NodeNames nodes(source);
  for (const std::string_view name : names) nodes.declare(name, top_line);
  std::move(nodes).finish_declared(builder);
}

}  // namespace edgetune::detail
