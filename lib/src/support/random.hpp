// SplitMix64. The standard distributions differ between C++ libraries, and a seed must not.
#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

namespace edgetune::detail {

class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  /// An independent generator for each key, so that parallel work does not depend on its order.
  Random branch(std::uint64_t key) const { return Random(mix(mix(state_) + step * (key + 1))); }

  std::uint64_t bits() { return mix(state_ += step); }
  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  int below(int bound) { return static_cast<int>(bits() % static_cast<std::uint64_t>(bound)); }
  double sign() { return static_cast<double>(bits() & 2) - 1; }
  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

  static std::uint64_t mix(std::uint64_t z) {
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }

 private:
  static constexpr std::uint64_t step = 0x9e3779b97f4a7c15;
  std::uint64_t state_;
};

/// Each use of chance has a stream of its own. That is why no design has seen a race's problems.
enum class Stream {
  sources,
  elimination,
  start_vectors,
  probes,
  tuning,
  training,
  validation,
  summary,
  race,
  features,
  interior_points,
  areas,
  loads,
  batches,
  losses,
  hard_cases,
  stretches,
  failures
};

}  // namespace edgetune::detail
