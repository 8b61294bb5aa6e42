// The one layer under every table that we read. From the first rows it learns the separator, the
// decimal mark and the empty columns, and helps to find the header below any title.
#pragma once

#include <optional>

#include "support/function_ref.hpp"
#include "text/rows.hpp"

namespace edgetune::detail {

class Table {
 public:
  /// Without a separator, it finds one.
  explicit Table(const Source& source, std::optional<char> separator = std::nullopt);
  /// For a table whose header is known: takes that header, if it is there.
  Table(const Source& source, FunctionRef<bool(const Row&)> is_header);

  const Source& source() const { return source_; }
  char separator() const { return separator_; }

  /// The first rows that are still to come.
  const std::deque<Row>& preview() const { return preview_; }
  /// Takes the next row, and passes over repeats of the header.
  bool next(Row& row);

  /// Takes the first row near the top that passes the test as the header, and drops the title
  /// above it. False if there is none.
  bool take_header(FunctionRef<bool(const Row&)> is_header);
  bool has_header() const { return !header_.cells.empty(); }
  /// Empty where none was taken.
  const Row& header() const { return header_; }

  /// Takes the next row as a title.
  void drop_title();

  /// What it has passed over so far.
  const std::vector<Comment>& comments() const { return reader_.comments(); }
  const std::vector<Row>& titles() const { return titles_; }
  const std::vector<int>& repeated_headers() const { return repeated_headers_; }

  /// The column that the user counts as `position`, from 1; -1 for an empty one.
  int column_at(std::int64_t position) const;

  /// Nothing for a cell that is no number, or could be two: 1,234 beside decimal points.
  std::optional<double> number(std::string_view cell) const;
  double require_number(const Row& row, int column, std::string_view what) const;

  /// Refuses a row that is wider than the header.
  void require_within_header(const Row& row) const;

 private:
  void find_decimal_mark();
  void find_empty_columns();
  void remove_empty_columns(Row& row) const;

  const Source& source_;
  char separator_;
  RowReader reader_;
  std::deque<Row> preview_;
  Row header_;
  std::vector<Row> titles_;
  std::vector<int> repeated_headers_;
  std::vector<int> empty_columns_;
  bool has_decimal_commas_ = false;
};

/// A heading as it is compared: in lower case, without spaces, underscores, dashes or dots.
std::string heading_key(std::string_view cell);

/// True for 0, 1, 2, ...: the headings that pandas gives to unnamed columns.
bool counts_from_zero(const Row& row);

/// The first column whose heading has one of these keys, or -1.
int find_column(const Row& header, std::initializer_list<std::string_view> keys);

}  // namespace edgetune::detail
