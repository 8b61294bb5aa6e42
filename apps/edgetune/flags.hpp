// Between the command line's words and the library's.
#pragma once

#include <edgetune/choices.hpp>
#include <edgetune/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace edgetune::app {

template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> message, Args&&... args) {
  throw InputError(fmt::format(message, std::forward<Args>(args)...));
}

template <class Choice>
std::string list_of() {
  return fmt::format("{}", fmt::join(words<Choice>(), ", "));
}

template <class Choice>
bool is_word_for(std::string_view word) {
  return std::ranges::count(words<Choice>(), word) > 0;
}

std::optional<double> number_from(std::string_view text);

/// Refuses where standard output does not take all of it.
void print_out(std::string_view text);

/// Prints "prefix: message" on standard error. The library's `format=groups` becomes --format
/// groups.
void tell(std::string_view prefix, std::string_view message);

}  // namespace edgetune::app
