#include "read/formats/link_header.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>

namespace edgetune::detail {
namespace {

constexpr std::array<std::array<std::string_view, 2>, 10> words_for_ends{{{"source", "target"},
                                                                          {"from", "to"},
                                                                          {"src", "dst"},
                                                                          {"src", "dest"},
                                                                          {"src", "tgt"},
                                                                          {"source", "destination"},
                                                                          {"origin", "destination"},
                                                                          {"fbus", "tbus"},
                                                                          {"bus0", "bus1"},
                                                                          {"hvbus", "lvbus"}}};

/// A row of words is a header where numbers stand in one of its columns all the way down.
bool heads_numbers(const Table& table, const Row& row) {
  const auto is_number = [&](std::string_view cell) { return table.number(cell).has_value(); };
  if (row.width() < 2 || std::ranges::any_of(row.cells, is_number)) return false;
  const auto& preview = table.preview();
  const auto below = std::ranges::upper_bound(preview, row.line, {}, &Row::line);
  if (below == preview.end()) return false;
  for (int column = 0; column < row.width(); ++column) {
    const auto numeric = [&](const Row& other) { return is_number(other[column]); };
    if (!row[column].empty() && std::all_of(below, preview.end(), numeric)) return true;
  }
  return false;
}

/// A title is one cell, or words that do not line up with the columns.
bool only_titles_above(const Table& table, const Row& row) {
  for (const Row& above : table.preview()) {
    if (above.line == row.line) break;
    const bool is_prose = table.separator() == RowReader::blanks && above.width() != row.width();
    if ((above.width() > 1 && !is_prose) || table.number(above[0])) return false;
  }
  return true;
}

/// node1 and node2 are headings if they never come again, and nodes if they do.
bool heads_by_stem(const Table& table, const Row& row) {
  const std::array ends{heading_key(row[0]), heading_key(row[1])};
  const auto mentions_them = [&](const Row& other) {
    return other.line > row.line &&
           (other[0].starts_with(row[0].substr(0, 3)) || other[1].starts_with(row[0].substr(0, 3)));
  };
  const bool is_known =
      (ends[0] == "node1" && ends[1] == "node2") || (ends[0] == "nodea" && ends[1] == "nodeb");
  return is_known && table.preview().size() > 1 &&
         std::ranges::none_of(table.preview(), mentions_them);
}

/// 0,1 or 0,1,2 is pandas' default header where the rows below are written otherwise.
bool is_counting_header(const Table& table, const Row& row) {
  const auto differs = [&](const Row& other) {
    return other.line == row.line || !table.number(other[0]) ||
           other[2].find('.') != std::string_view::npos;
  };
  return table.separator() == ',' && row.width() > 1 && counts_from_zero(row) &&
         table.preview().size() > 1 && std::ranges::all_of(table.preview(), differs);
}

/// Known headings, unless they are two nodes that happen to have these names, or a repeat of a
/// header below a row of numbers.
bool has_known_headings(const Table& table, const Row& row) {
  const auto ends = known_ends(row);
  if (!ends) return false;
  const auto links_them = [&](const Row& other) {
    return other.cells != row.cells &&
           (other[ends->source] == row[ends->source] || other[ends->target] == row[ends->target]);
  };
  const Row& first = table.preview().front();
  const bool is_below_numbers =
      first.line != row.line && table.number(first[0]) && table.number(first[1]);
  return !is_below_numbers && std::ranges::none_of(table.preview(), links_them);
}

/// Words that come again as the ends of a link are nodes.
bool recurs_as_node(const Table& table, const Row& row) {
  const auto has_them = [&](const Row& other) {
    return other.cells != row.cells &&
           (other[0] == row[0] || other[0] == row[1] || other[1] == row[0] || other[1] == row[1]);
  };
  return std::ranges::any_of(table.preview(), has_them);
}

bool has_other_headings(const Table& table, const Row& row) {
  const bool has_unnamed_index = row[0].empty() && row.width() > 2;
  return only_titles_above(table, row) &&
         (has_unnamed_index || is_counting_header(table, row) ||
          (heads_numbers(table, row) && !(row.width() == 2 && recurs_as_node(table, row))) ||
          heads_by_stem(table, row));
}

}  // namespace

int weight_column(const Row& header) {
  return find_column(header, {"weight", "weights", "edgeweight", "w"});
}

std::optional<LinkColumns> known_ends(const Row& header) {
  std::unordered_map<std::string, int> column_of;
  for (int column = 0; column < count(header.cells); ++column)
    column_of.try_emplace(heading_key(header[column]), column);
  for (const char* suffix : {"", "id", "node", "nodeid", "bus"}) {
    for (const auto& [a, b] : words_for_ends) {
      const auto source = column_of.find(std::string(a) + suffix);
      const auto target = column_of.find(std::string(b) + suffix);
      if (source != column_of.end() && target != column_of.end())
        return LinkColumns{source->second, target->second, weight_column(header)};
    }
  }
  return std::nullopt;
}

bool are_headings_of_ends(std::string_view first, std::string_view second) {
  const auto starts_alike = [&](const auto& words) {
    return !first.empty() && !second.empty() && (first[0] | ' ') == words[0][0] &&
           (second[0] | ' ') == words[1][0] && heading_key(first).starts_with(words[0]);
  };
  return std::ranges::any_of(words_for_ends, starts_alike) && known_ends({{first, second}});
}

void take_link_header(Table& table, NetworkBuilder& builder) {
  if (table.take_header([&](const Row& row) { return has_known_headings(table, row); })) return;
  if (!table.take_header([&](const Row& row) { return has_other_headings(table, row); })) return;
  const Row& header = table.header();
  if (!header[0].empty() && (header.width() == 2 || counts_from_zero(header))) {
    builder.note(fmt::format(
        "line {} was taken as a header; if it is a link, put source and target above it",
        header.line));
  }
}

}  // namespace edgetune::detail
