#include "flags.hpp"

#include <edgetune/report.hpp>
#include <edgetune/settings.hpp>

#include <array>
#include <charconv>

namespace edgetune::app {
namespace {

/// Only these are rewritten, since a name in the user's file may have backquotes too.
bool is_option(std::string_view name) {
  constexpr std::array for_files{"dimension", "diameter", "curvature",
                                 "weights",   "test",     "without"};
  return std::ranges::count(for_files, name) + std::ranges::count(options(), name, &Option::name) >
         0;
}

std::string with_flags(std::string_view message) {
  std::string text;
  while (true) {
    const std::size_t open = message.find('`');
    const std::size_t close = open == std::string_view::npos ? open : message.find('`', open + 1);
    if (close == std::string_view::npos) return text.append(message);
    std::string quoted(message.substr(open + 1, close - open - 1));
    if (!is_option(quoted.substr(0, quoted.find('=')))) {
      text += message.substr(0, close);
      message.remove_prefix(close);
      continue;
    }
    std::ranges::replace(quoted, '_', '-');
    std::ranges::replace(quoted, '=', ' ');
    text.append(message.substr(0, open)).append("--").append(quoted);
    message.remove_prefix(close + 1);
  }
}

}  // namespace

std::optional<double> number_from(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t+"), text.size()));
  text = text.substr(0, text.find_last_not_of(" \t") + 1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value)
                                                                  : std::nullopt;
}

void print_out(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0)
    refuse("cannot write to standard output: {}", std::generic_category().message(errno));
}

void tell(std::string_view prefix, std::string_view message) {
  std::fputs(fmt::format("{}: {}\n", prefix, printable(with_flags(message))).c_str(), stderr);
}

}  // namespace edgetune::app
