#include "text/number_lines.hpp"

#include "text/strings.hpp"

namespace edgetune::detail {

bool NumberLines::next_line() {
  while (!rest_.empty()) {
    words_ = trim(take_line(rest_));
    ++line_;
    if (!words_.starts_with('%') && !words_.starts_with('#')) return true;
  }
  words_ = {};
  return false;
}

bool NumberLines::next_filled_line() {
  while (next_line()) {
    if (has_more()) return true;
  }
  return false;
}

bool NumberLines::has_more() const {
  return !words_.empty();
}

std::string_view NumberLines::word(std::string_view what) {
  if (!has_more()) source_.fail(line_, "{} is missing", what);
  return take_word(words_);
}

int NumberLines::index(std::string_view what, int low, int high) {
  const std::string_view text = word(what);
  const auto value = parse_whole_number(text);
  if (!value || *value < low || *value > high) {
    source_.fail(line_, "{} is '{}', not a whole number from {} to {}", what, excerpt(text), low,
                 high);
  }
  return static_cast<int>(*value);
}

int NumberLines::size(std::string_view what, std::int64_t limit) {
  std::string_view ahead = words_;
  const std::string_view text = take_word(ahead);
  if (parse_number(text).value_or(0) > static_cast<double>(limit)) {
    source_.fail(line_, "{} is {}, which passes the size limit of {}", what, excerpt(text), limit);
  }
  return index(what, 0, static_cast<int>(limit));
}

double NumberLines::number(std::string_view what) {
  const std::string_view text = word(what);
  const auto value = parse_number(text);
  if (!value) source_.fail(line_, "{} is '{}', which is not a number", what, excerpt(text));
  return *value;
}

void NumberLines::expect_line_end() {
  if (has_more()) source_.fail(line_, "the line should end before '{}'", excerpt(trim(words_)));
}

void NumberLines::expect_file_end(std::string_view what, std::int64_t promised) {
  if (next_filled_line()) source_.fail(line_, "{} {} promised, but more follow", promised, what);
}

void NumberLines::fail_short(std::string_view what, std::int64_t promised,
                             std::int64_t found) const {
  source_.fail(line_, "{} {} promised, {} found", promised, what, found);
}

}  // namespace edgetune::detail
