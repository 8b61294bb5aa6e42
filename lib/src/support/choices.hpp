// The words for an enumeration's values, kept once for the program, Python, C and the files.
#pragma once

#include <edgetune/error.hpp>
#include <edgetune/metric.hpp>

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace edgetune::detail {

template <class Enum, std::size_t Size>
struct Choices {
  std::string_view field;
  std::array<std::string_view, Size> words;  ///< In the order of the enumeration.

  std::string_view word(Enum value) const { return words.at(static_cast<std::size_t>(value)); }

  std::optional<Enum> find(std::string_view word) const {
    for (std::size_t i = 0; i < Size; ++i) {
      if (words[i] == word) return static_cast<Enum>(i);
    }
    return std::nullopt;
  }

  std::string list() const {
    std::string all;
    for (const auto word : words) all.append(all.empty() ? "" : ", ").append(word);
    return all;
  }

  Enum parse(std::string_view word) const {
    if (const auto value = find(word)) return *value;
    throw InputError(std::string(field) + " must be one of " + list() + ", not '" +
                     std::string(word) + "'");
  }
};

/// The agent's library needs these words, and words.hpp has the others.
inline constexpr Choices<Metric, 4> metrics{"metric", {"scalar", "diagonal", "matrix", "member"}};

}  // namespace edgetune::detail
