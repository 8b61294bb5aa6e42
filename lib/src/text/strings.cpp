#include "text/strings.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace edgetune::detail {
namespace {

constexpr std::string_view no_break_space = "\xc2\xa0";
constexpr std::string_view typographic_minus = "\xe2\x88\x92";

template <class Number>
std::optional<Number> parse_plain(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && (is_blank(text.front()) || text.starts_with(no_break_space))) {
    text.remove_prefix(is_blank(text.front()) ? 1 : no_break_space.size());
  }
  while (!text.empty() && (is_blank(text.back()) || text.ends_with(no_break_space))) {
    text.remove_suffix(is_blank(text.back()) ? 1 : no_break_space.size());
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string_view take_word(std::string_view& text) {
  const auto* begin = std::find_if_not(text.begin(), text.end(), is_blank);
  const auto* end = std::find_if(begin, text.end(), is_blank);
  text = {end, text.end()};
  return {begin, end};
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

std::optional<double> parse_number(std::string_view text) {
  if (const auto plain = parse_plain<double>(text)) return plain;
  const bool is_typeset = text.starts_with(typographic_minus);
  std::string spelled(is_typeset ? "-" : "");
  spelled += text.substr(is_typeset ? typographic_minus.size() : 0);
  const std::size_t exponent = spelled.find_first_of("dD");
  // A bare 1d2 is more likely a name than Fortran.
  if (exponent != std::string::npos &&
      (spelled.find('.') < exponent || spelled.find_first_of("+-", exponent) == exponent + 1))
    spelled[exponent] = 'e';
  return parse_plain<double>(spelled);
}

std::optional<std::int64_t> parse_integer(std::string_view text) {
  return parse_plain<std::int64_t>(text);
}

std::optional<std::int64_t> parse_whole_number(std::string_view text) {
  if (const auto integer = parse_integer(text)) return integer;
  if (text.find_first_of(".,") == std::string_view::npos &&
      text.find("e+") == std::string_view::npos) {
    return std::nullopt;
  }
  std::string spelled(text);
  std::ranges::replace(spelled, ',', '.');
  const auto value = parse_plain<double>(spelled);
  if (!value || !(std::abs(*value) < 0x1p53) || *value != std::floor(*value)) return std::nullopt;
  return static_cast<std::int64_t>(*value);
}

std::optional<double> with_decimal_comma(std::string_view cell) {
  if (std::ranges::count(cell, ',') != 1 || !is_digit(cell.back())) return std::nullopt;
  std::string spelled(cell);
  std::ranges::replace(spelled, ',', '.');
  return parse_number(spelled);
}

std::string counted(std::int64_t how_many, std::string_view noun) {
  return std::to_string(how_many).append(" ").append(noun).append(how_many == 1 ? "" : "s");
}

std::string excerpt(std::string_view text) {
  std::size_t length = 60;
  if (text.size() <= length) return std::string(text);
  while (length > 0 && (text[length] & 0xc0) == 0x80) --length;
  return std::string(text.substr(0, length)) + "...";
}

}  // namespace edgetune::detail
