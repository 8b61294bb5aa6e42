// Kernels are written once, on Lanes, and compiled twice: for the baseline and for AVX2 with FMA.
// `vectorized` picks one at run time, so the same binary runs on every x86-64 machine.
#pragma once

#include <algorithm>
#include <array>
#include <type_traits>

#include "support/complex.hpp"

namespace edgetune::detail {

/// `Loose` is how a Value lies in an array of numbers. GCC needs each spelled out, and Clang
/// lowers the alignment only if the attribute stands on the alias's name.
template <class Number, int Width>
struct RegisterOf {
  using Value = Number;
  using Loose = Number;
};
template <>
struct RegisterOf<double, 4> {
  using Value = double __attribute__((vector_size(32)));
  using Loose [[gnu::aligned(8), gnu::may_alias]] = Value;
};
template <>
struct RegisterOf<float, 4> {
  using Value = float __attribute__((vector_size(16)));
  using Loose [[gnu::aligned(4), gnu::may_alias]] = Value;
};
template <>
struct RegisterOf<float, 8> {
  using Value = float __attribute__((vector_size(32)));
  using Loose [[gnu::aligned(4), gnu::may_alias]] = Value;
};

/// Width numbers that lie side by side in memory and are treated alike: 1, 4 or 8.
template <int Width, class Scalar = double>
struct Lanes {
  using Number = Scalar;
  static constexpr int width = Width;
  static constexpr int part_bytes = std::min<int>(32, Width * sizeof(Number));
  static constexpr int part_count = Width * sizeof(Number) / part_bytes;
  static constexpr int part_width = Width / part_count;
  using Register = RegisterOf<Number, part_width>;
  static_assert(alignof(typename Register::Loose) == alignof(Number));

  std::array<typename Register::Value, part_count> parts{};

  static Lanes load(const Number* from) {
    return each([&](auto& to, int p) {
      to = *reinterpret_cast<const typename Register::Loose*>(from + p * part_width);
    });
  }

  void store(Number* to) const {
    *reinterpret_cast<typename Register::Loose*>(to) = parts[0];
    if constexpr (part_count == 2)
      *reinterpret_cast<typename Register::Loose*>(to + part_width) = parts[1];
  }

  void add_to(Number* to) const { (load(to) + *this).store(to); }

  double sum() const {
    auto total = parts[0];
    if constexpr (part_count == 2) total += parts[1];
    if constexpr (Width == 1) {
      return total;
    } else if constexpr (part_width == 4) {
      return (total[0] + total[2]) + (total[1] + total[3]);
    } else {
      return ((total[0] + total[4]) + (total[2] + total[6])) +
             ((total[1] + total[5]) + (total[3] + total[7]));
    }
  }

  Lanes& operator+=(const Lanes& x) { return *this = *this + x; }
  friend Lanes operator+(const Lanes& x, const Lanes& y) {
    return each([&](auto& to, int p) { to = x.parts[p] + y.parts[p]; });
  }
  friend Lanes operator-(const Lanes& x, const Lanes& y) {
    return each([&](auto& to, int p) { to = x.parts[p] - y.parts[p]; });
  }
  friend Lanes operator*(const Lanes& x, const Lanes& y) {
    return each([&](auto& to, int p) { to = x.parts[p] * y.parts[p]; });
  }
  friend Lanes operator*(Number factor, const Lanes& x) {
    return each([&](auto& to, int p) { to = factor * x.parts[p]; });
  }

 private:
  template <class Assign>
  static Lanes each(const Assign& assign) {
    Lanes result;
    assign(result.parts[0], 0);
    if constexpr (part_count == 2) assign(result.parts[1], 1);
    return result;
  }
};

template <class Kernel>
[[gnu::flatten]] void run_on_baseline(const Kernel& kernel) {
  kernel();
}

#if defined(__x86_64__)
template <class Kernel>
[[gnu::target("avx2,fma"), gnu::flatten]] void run_on_avx2(const Kernel& kernel) {
  kernel();
}
#endif

template <class Kernel>
void vectorized(const Kernel& kernel) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return run_on_avx2(kernel);
#endif
  run_on_baseline(kernel);
}

/// Covers `columns` with the widest lanes that fit, calling kernel(Lanes<W>{}, first_column).
template <class Kernel>
void for_each_panel(int columns, const Kernel& kernel) {
  int first = 0;
  for (; first + 8 <= columns; first += 8) vectorized([&] { kernel(Lanes<8>{}, first); });
  for (; first + 4 <= columns; first += 4) vectorized([&] { kernel(Lanes<4>{}, first); });
  for (; first < columns; ++first) vectorized([&] { kernel(Lanes<1>{}, first); });
}

}  // namespace edgetune::detail
