#include "read/formats/link_columns.hpp"

#include <algorithm>
#include <array>

#include "read/formats/formats.hpp"
#include "read/formats/link_status.hpp"
#include "read/formats/table_account.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

/// NumPy writes its header as a comment. A comment of another kind must not look like a link.
std::optional<LinkColumns> commented_ends(const Table& table) {
  const Row& first = table.preview().front();
  std::string_view text = table.source().text;
  std::string_view comment;
  for (int line = 1; line < first.line; ++line) comment = trim(take_line(text));
  if (comment.size() < 2 || (comment[0] != '#' && comment[0] != '%')) return std::nullopt;
  Source uncommented{table.source().name, std::string(comment.substr(1))};
  std::erase(uncommented.text, '"');
  Row header;
  if (!RowReader(uncommented, table.separator()).next(header) || header.width() != first.width())
    return std::nullopt;
  auto ends = known_ends(header);
  if (ends && ends->weight < 0 && std::max(ends->source, ends->target) == 1 && header.width() == 3)
    ends->weight = 2;
  if (!ends && !is_blank(comment[1]) && !is_blank(table.separator()) && !table.number(first[0])) {
    table.source().fail(
        first.line - 1,
        "'{}' may be a comment or a row: put a space after the {}, or quote the name",
        excerpt(comment), comment[0]);
  }
  return ends;
}

LinkColumns chosen_columns(Table& table, const std::vector<std::string>& wanted,
                           NetworkBuilder& builder) {
  if (wanted.size() != 2 && wanted.size() != 3) refuse("columns must be A,B or A,B,WEIGHT");
  const auto column_in = [&](const Row& header, const std::string& name) {
    const auto position = parse_integer(name);
    if (!position) return find_column(header, {heading_key(name)});
    const int column = table.column_at(*position);
    return column < count(header.cells) ? column : -1;
  };
  const auto has_all = [&](const Row& row) {
    return std::ranges::all_of(wanted, [&](const auto& name) { return column_in(row, name) >= 0; });
  };
  const bool by_position =
      std::ranges::all_of(wanted, [](const auto& name) { return parse_integer(name).has_value(); });
  if (by_position || !table.take_header(has_all)) take_link_header(table, builder);
  const Row& first = table.has_header() ? table.header() : table.preview().front();
  std::array<int, 3> found{-1, -1, -1};
  for (int c = 0; c < count(wanted); ++c) {
    found[c] = by_position || table.has_header() ? column_in(first, wanted[c]) : -1;
    if (found[c] < 0) table.source().fail(first.line, "there is no column '{}'", wanted[c]);
  }
  if (found[0] == found[1]) refuse("columns names '{}' for both ends", wanted[0]);
  const int named_weight = weight_column(table.header());
  const bool is_free = found[2] < 0 && named_weight != found[0] && named_weight != found[1];
  return {found[0], found[1], is_free ? named_weight : found[2]};
}

LinkColumns headed_columns(const Table& table) {
  const Row& header = table.header();
  const int first = first_named_column(header);
  const int width = header.width() - first;
  if (auto known = known_ends(header)) {
    const bool ends_come_first = std::max(known->source, known->target) == first + 1;
    if (known->weight < 0 && ends_come_first && width == 3 &&
        !StatusField::named(header[first + 2], true))
      known->weight = first + 2;
    return *known;
  }
  const std::string a = heading_key(header[first]);
  const std::string b = heading_key(header[first + 1]);
  const bool are_twins =
      !a.empty() && a.size() == b.size() && std::equal(a.begin(), a.end() - 1, b.begin());
  if (width == 2 || (width == 3 && are_twins && StatusField::named(header[first + 2], true)))
    return {first, first + 1};
  if (width == 3 && (weight_column(header) == first + 2 || are_twins))
    return {first, first + 1, first + 2};
  table.source().fail(header.line,
                      "the headings do not say which of the {} columns are a link's ends: {}",
                      header.width(), columns_advice);
}

/// A first row of words, of another width than the links. Between blanks one word could be a node
/// without links, unless the links are numbers.
bool starts_with_title(const Table& table) {
  const auto& preview = table.preview();
  const Row& first = preview.front();
  const Row& link = preview.back();
  if (preview.size() <= 2 || table.number(first[0]) || first.width() == link.width()) return false;
  const bool links_are_numbers = table.number(link[0]) && table.number(link[1]);
  return links_are_numbers || (first.width() == 1 && table.separator() != RowReader::blanks);
}

/// Some programs start each link with a word, which would otherwise become a hub.
bool has_tags(const Table& table, NetworkBuilder& builder) {
  const auto& preview = table.preview();
  const std::string tag = lower_case(preview[0][0]);
  const auto starts_alike = [&](const Row& row) {
    return row[0] == preview[0][0] && row.width() > 2;
  };
  if (preview.size() < 2 || table.number(tag) || !std::ranges::all_of(preview, starts_alike))
    return false;
  const auto joins_numbers = [](const Row& row) {
    return parse_integer(row[1]) && parse_integer(row[2]);
  };
  const bool are_numbers = std::ranges::all_of(preview, joins_numbers);
  if (tag == "edge" || tag == "link" || tag == "arc" || (tag == "e" && are_numbers)) return true;
  if (are_numbers) {
    builder.note(
        fmt::format("the first rows all start with '{}', which was read as a node; if it is a tag, "
                    "use `columns=2,3`",
                    excerpt(preview[0][0])));
  }
  return false;
}

LinkColumns bare_columns(Table& table, NetworkBuilder& builder) {
  if (const auto ends = commented_ends(table)) return *ends;
  const auto& preview = table.preview();
  if (table.separator() == ',' && preview[0].width() > 1 && counts_from_zero(preview[0])) {
    builder.note(fmt::format(
        "line {} was read as a link; if it is pandas' default header, remove it", preview[0].line));
  }
  while (starts_with_title(table)) table.drop_title();
  if (has_tags(table, builder)) return {1, 2, preview[0].width() == 4 ? 3 : -1, 0};
  if (preview[0].width() > 3) {
    table.source().fail(preview[0].line,
                        "the row has {} cells, and a link has 2 or 3: {}, or for a matrix use "
                        "`format=adjacency`{}",
                        preview[0].width(), columns_advice, groups_advice(table.source()));
  }
  return {0, 1, 2};
}

}  // namespace

bool is_connector(std::string_view cell) {
  return !cell.empty() && cell.size() <= 4 &&
         ((cell.find_first_not_of("-<>=") == std::string_view::npos) || cell == "\u2013" ||
          cell == "\u2014" || cell == "\u2192" || cell == "\u2194");
}

LinkColumns link_columns(Table& table, const std::vector<std::string>& chosen,
                         NetworkBuilder& builder) {
  if (!chosen.empty()) return chosen_columns(table, chosen, builder);
  // As in "a -- b", with perhaps a weight behind it.
  if (const Row& first = table.preview().front(); is_connector(first[1]) && first.width() > 2) {
    const int weight = first.width() > 3 ? 3 : -1;
    table.take_header([](const Row& row) { return are_headings_of_ends(row[0], row[2]); });
    return {.source = 0, .target = 2, .weight = weight, .connector = 1};
  }
  take_link_header(table, builder);
  return table.has_header() ? headed_columns(table) : bare_columns(table, builder);
}

}  // namespace edgetune::detail
