#include "text/table.hpp"

#include <algorithm>

#include "support/limits.hpp"
#include "text/separator.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

/// True for 1,234 or 12.345: what follows the mark could be decimals or thousands.
bool could_be_thousands(std::string_view cell, char mark) {
  if (cell.starts_with('-')) cell.remove_prefix(1);
  const std::size_t at = cell.find(mark);
  return at >= 1 && at <= 3 && cell.size() == at + 4 && cell[0] != '0' &&
         std::ranges::count_if(cell, is_digit) + 1 == std::ssize(cell);
}

}  // namespace

Table::Table(const Source& source, std::optional<char> separator)
    : source_(source),
      separator_(separator ? *separator : find_separator(source)),
      reader_(source, separator_) {
  for (Row row; count(preview_) < preview_rows && reader_.next(row);) preview_.push_back(row);
  if (preview_.empty()) refuse("{} is empty, but for comments", source.name);
  find_decimal_mark();
  find_empty_columns();
  for (Row& row : preview_) remove_empty_columns(row);
}

/// Semicolons go with decimal commas. Elsewhere it takes a number that cannot have thousands.
void Table::find_decimal_mark() {
  const auto has_decimal_comma = [&](std::string_view cell) {
    return with_decimal_comma(cell) && (separator_ == ';' || !could_be_thousands(cell, ','));
  };
  has_decimal_commas_ = std::ranges::any_of(
      preview_, [&](const Row& row) { return std::ranges::any_of(row.cells, has_decimal_comma); });
}

void Table::find_empty_columns() {
  std::vector<bool> is_used;
  for (const Row& row : preview_) {
    const int width = row.width();
    is_used.resize(std::max(count(is_used), width));
    for (int column = 0; column < width; ++column) {
      if (!row[column].empty()) is_used[column] = true;
    }
  }
  for (int column = 0; column < count(is_used); ++column) {
    if (!is_used[column]) empty_columns_.push_back(column);
  }
}

Table::Table(const Source& source, FunctionRef<bool(const Row&)> is_header)
    : Table(source, separator_of_header(source, is_header)) {
  take_header(is_header);
}

int Table::column_at(std::int64_t position) const {
  if (position < 1 || position > limits::columns ||
      std::ranges::binary_search(empty_columns_, position - 1))
    return -1;
  const auto before =
      std::ranges::lower_bound(empty_columns_, position - 1) - empty_columns_.begin();
  return static_cast<int>(position - 1 - before);
}

void Table::remove_empty_columns(Row& row) const {
  int kept = 0;
  for (int column = 0; column < count(row.cells); ++column) {
    if (column_at(column + 1) >= 0) {
      row.cells[kept++] = row[column];
    } else if (!row[column].empty()) {
      source_.fail(row.line, "'{}' stands in a column that is empty above, and has no heading",
                   excerpt(row[column]));
    }
  }
  row.cells.resize(kept);
}

bool Table::next(Row& row) {
  while (true) {
    if (!preview_.empty()) {
      row = std::move(preview_.front());
      preview_.pop_front();
    } else if (!reader_.next(row)) {
      return false;
    } else if (!empty_columns_.empty()) {
      remove_empty_columns(row);
    }
    if (row.cells != header_.cells) return true;
    repeated_headers_.push_back(row.line);
  }
}

void Table::drop_title() {
  if (Row title; next(title)) titles_.push_back(std::move(title));
}

bool Table::take_header(FunctionRef<bool(const Row&)> is_header) {
  const auto last = preview_.begin() + std::min(most_title_rows, count(preview_));
  const auto found = std::find_if(preview_.begin(), last, is_header);
  if (found == last) return false;
  header_ = *found;
  titles_.insert(titles_.end(), preview_.begin(), found);
  preview_.erase(preview_.begin(), found + 1);
  return true;
}

std::optional<double> Table::number(std::string_view cell) const {
  cell = trim(cell);
  if (const auto plain = parse_number(cell)) {
    return has_decimal_commas_ && could_be_thousands(cell, '.') ? std::nullopt : plain;
  }
  return has_decimal_commas_ || !could_be_thousands(cell, ',') ? with_decimal_comma(cell)
                                                               : std::nullopt;
}

double Table::require_number(const Row& row, int column, std::string_view what) const {
  const std::string_view cell = row[column];
  const auto value = number(cell);
  if (value && std::isfinite(*value)) return *value;
  if (cell.empty()) source_.fail(row.line, "{} is missing", what);
  if (could_be_thousands(cell, ',') || could_be_thousands(cell, '.')) {
    source_.fail(row.line,
                 "{} is '{}', which may have decimals or thousands: write it without a "
                 "thousands mark, and with the table's own decimal mark",
                 what, cell);
  }
  source_.fail(row.line, "{} is '{}', which is not a finite number", what, excerpt(cell));
}

void Table::require_within_header(const Row& row) const {
  if (has_header() && row.width() > header_.width()) {
    source_.fail(row.line, "the row has {} cells, but the header has {}", row.width(),
                 header_.width());
  }
}

std::string heading_key(std::string_view cell) {
  std::string key = lower_case(trim(cell));
  std::erase_if(key, [](char c) { return is_blank(c) || c == '_' || c == '-' || c == '.'; });
  return key;
}

bool counts_from_zero(const Row& row) {
  for (int column = 0; column < row.width(); ++column) {
    if (row[column] != std::to_string(column)) return false;
  }
  return true;
}

int find_column(const Row& header, std::initializer_list<std::string_view> keys) {
  for (const std::string_view key : keys) {
    for (int column = 0; column < count(header.cells); ++column) {
      if (heading_key(header[column]) == key) return column;
    }
  }
  return -1;
}

}  // namespace edgetune::detail
