#include "text/written_numbers.hpp"

#include <algorithm>
#include <array>

#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

constexpr std::array<std::string_view, 7> marks{",", ".", "'", "\u2019", " ", "\u00a0", "\u202f"};

std::string_view without_percent(std::string_view cell) {
  return cell.ends_with('%') ? trim(cell.substr(0, cell.size() - 1)) : cell;
}

/// Nothing unless each mark is followed by just three digits.
std::optional<double> grouped_number(std::string_view cell, std::string_view mark) {
  std::string plain;
  const auto take_digits = [&] {
    const std::size_t digits = std::min(cell.find_first_not_of("0123456789"), cell.size());
    plain += cell.substr(0, digits);
    cell.remove_prefix(digits);
    return digits;
  };
  if (cell.starts_with('-')) plain += std::exchange(cell, cell.substr(1)).front();
  const bool may_group = !cell.starts_with('0');
  const std::size_t leading = take_digits();
  while (cell.starts_with(mark)) {
    cell.remove_prefix(mark.size());
    if (!may_group || leading == 0 || leading > 3 || take_digits() != 3) return std::nullopt;
  }
  if (cell.starts_with('.') || cell.starts_with(',')) {
    plain += '.';
    cell.remove_prefix(1);
    take_digits();
  }
  return cell.empty() ? parse_number(plain) : std::nullopt;
}

}  // namespace

bool is_missing(std::string_view cell) {
  const std::string key = heading_key(cell);
  return key.empty() || key == "na" || key == "n/a" || key == "#n/a" || key == "nan" ||
         key == "null" || key == "none" || key == "?";
}

bool looks_like_number(const Table& table, std::string_view cell) {
  if (table.number(cell)) return true;
  for (const std::string_view sign : {"$", "\u20ac", "\u00a3", "\u00a5"}) {
    if (cell.starts_with(sign)) cell = trim(cell.substr(sign.size()));
    if (cell.ends_with(sign)) cell = trim(cell.substr(0, cell.size() - sign.size()));
  }
  return std::ranges::any_of(
      marks, [&](auto mark) { return grouped_number(without_percent(cell), mark).has_value(); });
}

NumberStyle::NumberStyle(const Table& table, std::span<const Row> rows, int column)
    : table_(table), column_(column) {
  for (const Row& row : rows) {
    const std::string_view cell = without_percent(row[column]);
    has_percentages = has_percentages || cell != row[column];
    if (!mark_.empty() || parse_number(cell) || with_decimal_comma(cell)) continue;
    const auto* mark = std::ranges::find_if(
        marks, [&](auto one) { return grouped_number(cell, one).has_value(); });
    if (mark != marks.end()) mark_ = *mark;
  }
}

double NumberStyle::require(const Row& row, std::string_view what) const {
  const std::string_view cell = without_percent(row[column_]);
  const auto value = mark_.empty() ? table_.number(cell) : grouped_number(cell, mark_);
  if (value && std::isfinite(*value)) return cell == row[column_] ? *value : *value / 100;
  if (!mark_.empty() && table_.number(cell))
    table_.source().fail(row.line, "{} is '{}', but its column has '{}' between the thousands",
                         what, excerpt(cell), mark_);
  return table_.require_number(row, column_, what);
}

}  // namespace edgetune::detail
