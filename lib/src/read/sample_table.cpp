#include "read/sample_table.hpp"

#include <algorithm>

#include "text/encoding.hpp"
#include "text/strings.hpp"
#include "text/written_numbers.hpp"

namespace edgetune::detail {
namespace {

int named_column(const Row& header, const std::string& name) {
  const auto exact = std::ranges::find_if(
      header.cells, [&](auto cell) { return composed(cell) == composed(name); });
  if (exact != header.cells.end()) return static_cast<int>(exact - header.cells.begin());
  return find_column(header, {heading_key(name)});
}

/// A header has the target's name or, where the target goes by its place, words and no numbers.
bool is_header(const Row& row, const std::string& target) {
  const auto is_number = [](std::string_view cell) {
    return std::ranges::any_of(cell, is_digit) &&
           cell.find_first_not_of("0123456789+-.,eE% ") == std::string_view::npos;
  };
  if (row.width() < 2) return false;
  const auto place = parse_integer(target);
  if (!place || *place > count(row.cells)) return named_column(row, target) >= 0;
  return counts_from_zero(row) || std::ranges::none_of(row.cells, is_number);
}

/// True where tabs leave several numbers in one cell, as when only a last column follows a tab.
bool has_columns_within_cells(const Table& table) {
  return table.separator() == '\t' &&
         std::ranges::any_of(table.preview().back().cells, [&](std::string_view cell) {
           int numbers = 0;
           for (std::string_view rest = cell, word; !(word = take_word(rest)).empty(); ++numbers) {
             if (!parse_number(word)) return false;
           }
           return numbers > 1 && !looks_like_number(table, cell);
         });
}

/// True where its numbers are whole and rise in equal steps, as years do.
bool counts_up(const Table& table, const Row& row) {
  Vector values;
  for (const std::string_view cell : row.cells) {
    if (parse_integer(cell))
      values.push_back(*table.number(cell));
    else if (looks_like_number(table, cell))
      return false;
  }
  for (int k = 2; k < count(values); ++k) {
    if (values[k] - values[k - 1] != values[1] - values[0]) return false;
  }
  return values.size() > 1 && values[1] > values[0];
}

}  // namespace

SampleTable::SampleTable(const Source& source, const std::string& target) : source_(source) {
  open(target);
  if (!table_->has_header() && uncomment_header(target)) open(target);
  header = table_->header();
  for (Row row; table_->next(row);) rows.push_back(row);
  if (header.cells.empty() && rows.size() > 1) take_header_of_numbers();
  if (rows.empty()) refuse("{} has no rows of data", source.name);
  if (header.cells.empty()) {
    notes.push_back(
        fmt::format("no header was found, so line {} was read as data", rows.front().line));
  } else if (std::ranges::all_of(
                 rows, [&](const Row& row) { return row.width() == count(header.cells) + 1; })) {
    header.cells.insert(header.cells.begin(), std::string_view());
  }
}

int SampleTable::column_named(const std::string& name) const {
  return named_column(header, name);
}

void SampleTable::open(const std::string& target) {
  const auto is_wanted = [&](const Row& row) { return is_header(row, target); };
  table_ = std::make_unique<Table>(source_, is_wanted);
  if (table_->preview().empty() || !has_columns_within_cells(*table_)) return;
  table_ = std::make_unique<Table>(source_, std::optional(RowReader::blanks));
  table_->take_header(is_wanted);
}

/// The comment just above the data may be NumPy's header, or a heading that starts with # or %.
bool SampleTable::uncomment_header(const std::string& target) {
  const Row& first = table_->preview().front();
  std::string_view rest = source_.text;
  std::string_view line;
  for (int number = 1; number < first.line; ++number) {
    if (const std::string_view next = trim(take_line(rest)); !next.empty()) line = next;
  }
  if (!line.starts_with('#') && !line.starts_with('%')) return false;
  const char separator = table_->separator();
  const std::size_t end = std::min({line.find(separator), line.find('\t'), line.size()});
  std::array readings{fmt::format("\"{}\"{}", trim(line.substr(0, end)), line.substr(end)),
                      std::string(line.substr(1))};
  if (line.starts_with("# ") && !line.starts_with("# of ")) std::swap(readings[0], readings[1]);
  for (const std::string& reading : readings) {
    const Source alone{source_.name, reading};
    RowReader reader(alone, separator);
    Row row;
    try {
      if (!reader.next(row) || row.width() != first.width() || !is_header(row, target)) continue;
    } catch (const InputError&) {
      continue;  // A comment may have any quotation marks.
    }
    source_.text.replace(line.data() - source_.text.data(), line.size(), reading);
    return true;
  }
  return false;
}

/// A first row is a header too where it has a word above numbers, or alone lists years.
void SampleTable::take_header_of_numbers() {
  const Row& first = rows.front();
  const std::span rest = std::span(rows).subspan(1);
  const bool has_word = std::ranges::any_of(indices(first.width()), [&](int column) {
    return !is_missing(first[column]) && !looks_like_number(*table_, first[column]) &&
           std::ranges::all_of(
               rest, [&](const Row& row) { return looks_like_number(*table_, row[column]); });
  });
  const auto is_year = [](std::string_view cell) {
    return !parse_integer(cell) || (cell.size() == 4 && cell >= "1800" && cell < "2200");
  };
  const bool has_years =
      counts_up(*table_, first) && std::ranges::all_of(first.cells, is_year) &&
      std::ranges::none_of(rest, [&](const Row& row) { return counts_up(*table_, row); });
  if (!has_word && !has_years) return;
  notes.push_back(
      fmt::format("line {} was read as the header, although it has numbers", first.line));
  header = first;
  rows.erase(rows.begin());
}

}  // namespace edgetune::detail
