// Numbers as little-endian bytes, whatever the machine's order, and the hash that guards them.
#pragma once

#include <edgetune/error.hpp>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstring>
#include <string>

#include "support/numbers.hpp"
#include "support/random.hpp"

namespace edgetune::detail::agent {

using Bytes = std::span<const std::byte>;

static_assert(std::numeric_limits<double>::is_iec559);

template <class Number>
void put(std::byte* to, Number value) {
  std::memcpy(to, &value, sizeof(value));
  if constexpr (std::endian::native == std::endian::big) std::reverse(to, to + sizeof(value));
}

template <class Number>
Number get(const std::byte* from) {
  std::array<std::byte, sizeof(Number)> bytes;
  std::memcpy(bytes.data(), from, bytes.size());
  if constexpr (std::endian::native == std::endian::big) std::ranges::reverse(bytes);
  return std::bit_cast<Number>(bytes);
}

/// It tells accidents apart, and is no defence against a forger.
class Hash {
 public:
  Hash& word(std::uint64_t value) {
    state_ = std::rotl(state_, 29) + value * 0x9e3779b97f4a7c15;
    return *this;
  }
  Hash& number(double value) { return word(std::bit_cast<std::uint64_t>(value)); }
  /// In words of eight, of which the last is filled up with zeros.
  Hash& bytes(Bytes all) {
    for (; all.size() >= 8; all = all.subspan(8)) word(get<std::uint64_t>(all.data()));
    if (all.empty()) return *this;
    std::array<std::byte, 8> last{};
    std::ranges::copy(all, last.begin());
    return word(get<std::uint64_t>(last.data()));
  }
  Hash& text(std::string_view all) { return word(all.size()).bytes(std::as_bytes(std::span(all))); }

  std::uint64_t value() const { return Random::mix(state_); }
  std::uint32_t low_half() const { return static_cast<std::uint32_t>(value()); }

 private:
  std::uint64_t state_ = 1;
};

[[noreturn, gnu::cold, gnu::noinline]] inline void reject(std::string_view cause) {
  throw InputError(std::string(cause));
}

inline std::string quoted(std::string_view name) {
  return "'" + std::string(name) + "'";
}

}  // namespace edgetune::detail::agent
