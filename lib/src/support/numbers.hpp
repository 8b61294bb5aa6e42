// Small helpers for numbers and lists of them. The agent's library has only the standard one, so
// what needs another goes in basics.hpp.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

namespace edgetune::detail {

using Vector = std::vector<double>;

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// Indices are `int` throughout; the limits on input keep every count within it.
template <class Container>
int count(const Container& container) {
  return static_cast<int>(std::size(container));
}

inline std::vector<int> indices(int size) {
  std::vector<int> all(size);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

/// `how_many` of `size` places, evenly spread, since instances often come in some order.
inline std::vector<int> spread_over(int size, int how_many) {
  std::vector<int> places(how_many);
  for (int k = 0; k < how_many; ++k) {
    places[k] = static_cast<int>((std::int64_t{k} + 1) * size / how_many - 1);
  }
  return places;
}

inline std::vector<int> inverse_permutation(const std::vector<int>& order) {
  std::vector<int> position(order.size());
  for (int i = 0; i < count(order); ++i) position[order[i]] = i;
  return position;
}

/// The part of `values` that a list of offsets gives to `index`.
template <class Container>
auto slice(Container& values, const std::vector<int>& offsets, int index) {
  return std::span(values.data() + offsets[index], values.data() + offsets[index + 1]);
}

inline double square(double x) {
  return x * x;
}

/// Searches go over the log odds of theta, which keeps it within (0, 1).
inline double log_odds(double theta) {
  return std::log(theta / (1 - theta));
}

inline double from_log_odds(double odds) {
  return 1 / (1 + std::exp(-odds));
}

inline double sum(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

inline double mean(std::span<const double> values) {
  return sum(values) / count(values);
}

/// Of the mean, and 0 for a single value.
inline double standard_error(std::span<const double> values) {
  const double middle = mean(values);
  double squares = 0;
  for (const double value : values) squares += square(value - middle);
  return std::sqrt(squares / std::max(1, count(values) - 1) / count(values));
}

/// In absolute value, and 0 of none.
inline double largest_entry(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

inline Vector scaled(Vector values, double factor) {
  for (double& value : values) value *= factor;
  return values;
}

inline bool is_positive(double x) {
  return x > 0 && std::isfinite(x);
}

}  // namespace edgetune::detail
