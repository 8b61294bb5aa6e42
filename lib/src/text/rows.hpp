#pragma once

#include <deque>

#include "text/source.hpp"

namespace edgetune::detail {

struct Row {
  std::vector<std::string_view> cells;  ///< Unquoted and trimmed.
  int line = 0;

  /// An empty cell past the end.
  std::string_view operator[](int column) const {
    return column >= 0 && column < count(cells) ? cells[column] : std::string_view();
  }
  /// The number of cells up to the last one that is not empty.
  int width() const;
};

struct Comment {
  int line;
  int width;  ///< As a row, where no blank follows its mark; otherwise 0.
};

/// A whole JSON object, as some loggers write above a table.
bool is_json_line(std::string_view line);

/// Splits text into rows, with the quoting of RFC 4180. It passes over comments and empty rows.
class RowReader {
 public:
  /// As a separator, this stands for any run of blanks.
  static constexpr char blanks = ' ';

  RowReader(const Source& source, char separator);

  /// False at the end. The cells last as long as the reader and the source.
  bool next(Row& row);
  /// Those so far.
  const std::vector<Comment>& comments() const { return comments_; }

 private:
  bool is_padding(char c) const {
    return (c == ' ' || c == '\t') && (c != separator_ || c == blanks);
  }
  bool skip_comment();
  std::string_view take_cell();
  std::string_view take_quoted();
  std::string_view take_until(std::size_t end);

  const Source& source_;
  char separator_;
  std::string_view rest_;
  int line_ = 0;
  int last_width_ = 0;
  std::deque<std::string> unquoted_;
  std::vector<Comment> comments_;
};

}  // namespace edgetune::detail
