// Matrix Market and SMAT. An entry that is not zero is a link, or a group's member, and its value
// is the weight.
#include <algorithm>
#include <map>

#include "read/formats/formats.hpp"
#include "support/limits.hpp"
#include "text/number_lines.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

constexpr std::string_view incidence_advice = "; for nodes by groups, use `format=incidence`";

enum class Field { real, integer, pattern, complex };
enum class Symmetry { general, symmetric, skew, hermitian };

struct Banner {
  bool is_array = false;
  Field field = Field::real;
  Symmetry symmetry = Symmetry::general;
};

Banner read_banner(const Source& source) {
  constexpr Choices<Field, 4> fields{"field", {"real", "integer", "pattern", "complex"}};
  constexpr Choices<Symmetry, 4> symmetries{
      "symmetry", {"general", "symmetric", "skew-symmetric", "hermitian"}};
  std::string_view text = trim(source.text);
  const std::string line = lower_case(take_line(text));
  std::string_view words = line;
  const bool is_matrix =
      take_word(words).ends_with("%matrixmarket") && take_word(words) == "matrix";
  const std::string_view storage = take_word(words);
  const std::string_view field_word = take_word(words);
  const auto field = fields.find(field_word == "double"             ? "real"
                                 : field_word == "unsigned-integer" ? "integer"
                                                                    : field_word);
  const auto symmetry = symmetries.find(take_word(words));
  if (!is_matrix || !field || !symmetry ||
      (storage != "coordinate" && (storage != "array" || field == Field::pattern))) {
    source.fail(1,
                "the first line should be like '%%MatrixMarket matrix coordinate real symmetric'");
  }
  return {storage == "array", *field, *symmetry};
}

/// The Network Repository's files have it so. The first entry would then be taken for the size.
void refuse_commented_size(const Source& source) {
  std::string_view rest = source.text;
  std::string_view comment;
  std::string_view first;
  int comment_line = 0;
  for (int line = 1; !rest.empty() && first.empty(); ++line) {
    const std::string_view text = trim(take_line(rest));
    if (text.starts_with('%')) std::tie(comment, comment_line) = std::pair(text.substr(1), line);
    if (!text.starts_with('%')) first = text;
  }
  const auto integers_in = [](std::string_view words) {
    std::vector<std::int64_t> found;
    while (const auto number = parse_integer(take_word(words))) found.push_back(*number);
    return found;
  };
  const auto commented = integers_in(comment);
  if (commented.size() != 3) return;
  std::int64_t later_lines = 0;
  while (!rest.empty()) later_lines += static_cast<int>(!trim(take_line(rest)).empty());
  const auto size = integers_in(first);
  if (size.size() != 3 ||
      (size[2] != later_lines && std::ranges::count(commented, later_lines + 1) > 0)) {
    source.fail(comment_line,
                "the size line is commented out: remove its %, or read the rest with "
                "`format=edgelist`");
  }
}

struct Size {
  int rows;
  int columns;
};

Size read_size(NumberLines& lines) {
  lines.next_filled_line();
  return {lines.size("the number of rows", limits::nodes),
          lines.size("the number of columns", limits::nodes)};
}

Size read_square_size(const Source& source, NumberLines& lines, std::string_view advice = "") {
  const Size size = read_size(lines);
  if (size.rows != size.columns) {
    source.fail(lines.line(),
                "this is the size line, the first that is no comment: it says {} by {}, and an "
                "adjacency matrix is square{}",
                size.rows, size.columns, advice);
  }
  return size;
}

void read_value(NumberLines& lines, Field field, int row, int column, EntrySink take) {
  double value = field == Field::pattern ? not_a_number : lines.number("the value");
  if (field == Field::complex) value = std::hypot(value, lines.number("the imaginary part"));
  lines.expect_line_end();
  take(row, column, value, lines.line());
}

void read_coordinates(NumberLines& lines, Size size, int base, Field field, EntrySink take) {
  const int entries = lines.size("the size line's number of entries", limits::entries);
  lines.expect_line_end();
  for (int entry = 0; entry < entries; ++entry) {
    if (!lines.next_filled_line()) lines.fail_short("entries", entries, entry);
    const int row = lines.index("the row", base, size.rows - 1 + base) - base;
    const int column = lines.index("the column", base, size.columns - 1 + base) - base;
    read_value(lines, field, row, column, take);
  }
  lines.expect_file_end("entries", entries);
}

/// Column by column, and with any symmetry only the lower triangle.
void read_array(NumberLines& lines, Size size, const Banner& banner, EntrySink take) {
  lines.expect_line_end();
  const bool is_full = banner.symmetry == Symmetry::general;
  const int below = banner.symmetry == Symmetry::skew ? 1 : 0;
  const std::int64_t side = size.rows - below;
  const std::int64_t entries = is_full ? side * size.columns : side * (side + 1) / 2;
  std::int64_t found = 0;
  for (int column = 0; column < size.columns; ++column) {
    for (int row = is_full ? 0 : column + below; row < size.rows; ++row, ++found) {
      if (!lines.next_filled_line()) lines.fail_short("entries", entries, found);
      read_value(lines, banner.field, row, column, take);
    }
  }
  lines.expect_file_end("entries", entries);
}

void read_entries(NumberLines& lines, Size size, const Banner& banner, EntrySink take) {
  banner.is_array ? read_array(lines, size, banner, take)
                  : read_coordinates(lines, size, 1, banner.field, take);
}

auto links_into(NetworkBuilder& builder, bool lists_zeros) {
  return [&builder, lists_zeros](int row, int column, double value, int line) {
    if (value != 0) builder.add_arc(row, column, {value, line});
    if (value == 0 && lists_zeros) builder.account(Fate::left_out, line, "entries that are zero");
  };
}

}  // namespace

MatrixShape scan_matrix_market(const Source& source, EntrySink take) {
  const Banner banner = read_banner(source);
  if (source.text.find("\n% edgetune penalties") < 100) {
    source.fail(
        2, "this is a matrix of penalties that edgetune wrote, not a graph or a mixing matrix{}",
        incidence_advice);
  }
  if (!banner.is_array) refuse_commented_size(source);
  NumberLines lines(source);
  const Size size = read_square_size(source, lines, incidence_advice);
  read_entries(lines, size, banner, take);
  return {size.rows, banner.symmetry != Symmetry::general};
}

void read_matrix_market(const Source& source, NetworkBuilder& builder) {
  builder.number_nodes(
      scan_matrix_market(source, links_into(builder, !read_banner(source).is_array)).size, 1);
}

void read_incidence_matrix(const Source& source, NetworkBuilder& builder) {
  const Banner banner = read_banner(source);
  const bool is_triangle = banner.symmetry != Symmetry::general;
  NumberLines lines(source);
  const Size size = is_triangle ? read_square_size(source, lines) : read_size(lines);
  std::map<int, std::vector<NetworkBuilder::Member>> groups;
  read_entries(lines, size, banner, [&](int row, int column, double value, int line) {
    if (value == 0) {
      if (!banner.is_array) builder.account(Fate::left_out, line, "entries that are zero");
      return;
    }
    groups[column].push_back({row, {value, line}});
    if (is_triangle && row != column)
      groups[row].push_back({column, {banner.symmetry == Symmetry::skew ? -value : value, line}});
  });
  builder.number_nodes(size.rows, 1);
  banner.field == Field::pattern ? builder.expect_groups() : builder.expect_weighted_groups();
  for (const auto& [column, members] : groups) {
    for (const auto& [node, weight] : members) builder.add_member(node, weight);
    builder.end_group(std::to_string(column + 1));
  }
  if (count(groups) < size.columns)
    builder.note(fmt::format("dropped {}", counted(size.columns - count(groups), "empty column")));
}

void read_smat(const Source& source, NetworkBuilder& builder) {
  NumberLines lines(source);
  const Size size = read_square_size(source, lines);
  read_coordinates(lines, size, 0, Field::real, links_into(builder, true));
  builder.number_nodes(size.rows, 0);
}

}  // namespace edgetune::detail
