// Words and numbers, read the same way in every locale.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace edgetune::detail {

inline bool is_blank(char c) {
  return c == ' ' || (c >= '\t' && c <= '\r');
}

inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

/// Without blanks and no-break spaces at its ends.
std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);

/// Removes the first word from `text` and returns it. Empty at the end.
std::string_view take_word(std::string_view& text);
/// Removes the first line and its end from `text`, and returns the line.
std::string_view take_line(std::string_view& text);

/// Takes a plus sign, a typographic minus and Fortran's D exponent too.
std::optional<double> parse_number(std::string_view text);
/// 1,5 as 1.5. Nothing for any other form.
std::optional<double> with_decimal_comma(std::string_view cell);
std::optional<std::int64_t> parse_integer(std::string_view text);

/// An integer, or one written as a float: 3.0, 3,0 or 3.000000e+00. Not 3e0, which may be a name.
std::optional<std::int64_t> parse_whole_number(std::string_view text);

/// "1 node", "2 nodes"
std::string counted(std::int64_t how_many, std::string_view noun);

/// Enough of the user's text for a message.
std::string excerpt(std::string_view text);

}  // namespace edgetune::detail
