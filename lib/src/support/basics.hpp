#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <edgetune/error.hpp>

#include <string>
#include <string_view>

#include "support/numbers.hpp"

namespace edgetune::detail {

template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> message, Args&&... args) {
  throw InputError(fmt::format(message, std::forward<Args>(args)...));
}

/// "FILE, line N" for a message. A line of 0 stands for none.
inline std::string place_in(const std::string& origin, int line) {
  return line > 0 ? fmt::format("{}, line {}", origin, line) : origin;
}

inline void require_positive(std::string_view field, double value) {
  if (!is_positive(value)) refuse("{} must be positive and finite, not {}", field, value);
}

/// A relaxation, a tolerance, or anything else that lies strictly between 0 and 1.
inline void require_fraction(std::string_view field, double value) {
  if (!(value > 0 && value < 1)) refuse("{} must lie in (0, 1), not {}", field, value);
}

}  // namespace edgetune::detail
