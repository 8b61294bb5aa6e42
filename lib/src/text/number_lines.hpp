#pragma once

#include "text/source.hpp"

namespace edgetune::detail {

/// Reads the formats that are lines of numbers with % comments: Matrix Market, METIS and their kin.
class NumberLines {
 public:
  explicit NumberLines(const Source& source) : source_(source), rest_(source.text) {}

  /// Moves to the next line that is not a comment. False at the end.
  bool next_line();
  /// The same, passing over blank lines too.
  bool next_filled_line();

  int line() const { return line_; }
  bool has_more() const;
  /// The rest of the line.
  std::string_view peek() const { return words_; }

  /// The next word of the line, as an integer from `low` to `high`.
  int index(std::string_view what, int low, int high);
  /// The same from 0 up, for a count that a size limit bounds.
  int size(std::string_view what, std::int64_t limit);
  double number(std::string_view what);
  std::string_view word(std::string_view what);

  void expect_line_end();
  void expect_file_end(std::string_view what, std::int64_t promised);
  [[noreturn]] void fail_short(std::string_view what, std::int64_t promised,
                               std::int64_t found) const;

 private:
  const Source& source_;
  std::string_view rest_;
  std::string_view words_;
  int line_ = 0;
};

}  // namespace edgetune::detail
