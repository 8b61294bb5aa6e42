#include "spectral/factor.hpp"

#include <algorithm>

#include "support/lanes.hpp"

namespace edgetune::detail {
namespace {

/// Both substitutions, in place. Nested columns go four at a time, and so look up their rows once.
template <class Row, class Number>
class Substitution {
 public:
  Substitution(const FactorOf<Number>& factor, Number* work)
      : factor_(factor), pattern_(*factor.pattern), work_(work) {}

  void run() const {
    for (int j = 0; j < pattern_.size();)
      j = pattern_.are_nested(j, 4) ? forward<4>(j) : forward<1>(j);
    for (int end = pattern_.size(); end > 0;)
      end = pattern_.are_nested(end - 4, 4) ? back<4>(end) : back<1>(end);
  }

 private:
  /// In values. The processor does not foresee a walk along several short columns at once.
  static constexpr int prefetch_distance = 1024;

  Number* at(std::ptrdiff_t row) const { return work_ + row * Row::width; }
  const Number* column(int j) const { return factor_.values.data() + pattern_.value_begin[j]; }

  /// As many values as `width` columns from `first` have, `distance` away from theirs.
  const Number* values_beside(int first, int width, int distance) const {
    const std::int64_t begin = pattern_.value_begin[first];
    const std::int64_t room = pattern_.value_begin.back() - pattern_.value_begin[first + width];
    return column(first) + std::clamp<std::int64_t>(distance, -begin, room);
  }

  template <int Width>
  int forward(int first) const {
    std::array<Row, Width> known;
    std::array<const Number*, Width> values{};
    for (int c = 0; c < Width; ++c) {
      known[c] = Row() - Row::load(at(first + c));
      values[c] = column(first + c);
      for (int r = c + 1; r < Width; ++r) (*values[c]++ * known[c]).add_to(at(first + r));
    }
    const auto rows = pattern_.rows_of(first + Width - 1);
    const Number* const ahead = values_beside(first, Width, prefetch_distance);
    for (int i = 0; i < count(rows); ++i) {
      __builtin_prefetch(ahead + i * Width);
      Row total = Row::load(at(rows[i]));
      for (int c = 0; c < Width; ++c) total += values[c][i] * known[c];
      total.store(at(rows[i]));
    }
    return first + Width;
  }

  template <int Width>
  int back(int end) const {
    const int first = end - Width;
    std::array<Row, Width> sums;
    std::array<const Number*, Width> shared{};
    for (int c = 0; c < Width; ++c) shared[c] = column(first + c) + (Width - 1 - c);
    const auto rows = pattern_.rows_of(end - 1);
    const Number* const ahead = values_beside(first, Width, -prefetch_distance);
    for (int i = count(rows) - 1; i >= 0; --i) {
      __builtin_prefetch(ahead + i * Width);
      const Row known = Row::load(at(rows[i]));
      for (int c = 0; c < Width; ++c) sums[c] += shared[c][i] * known;
    }
    for (int c = Width - 1; c >= 0; --c) {
      const int j = first + c;
      for (int r = j + 1; r < end; ++r) sums[c] += column(j)[r - j - 1] * Row::load(at(r));
      const Number inverse = factor_.pivots[j] == 0.0 ? Number() : reciprocal(factor_.pivots[j]);
      (inverse * Row::load(at(j)) - sums[c]).store(at(j));
    }
    return first;
  }

  const FactorOf<Number>& factor_;
  const FactorPattern& pattern_;
  Number* work_;
};

}  // namespace

void Factor::solve(ConstView b, View x, Block& scratch, const Context& context) const {
  const std::vector<int>& order = pattern->order;
  const bool worth_threads = values.size() > 20'000;
  const int width = worth_threads && b.cols <= 4 * context.threads() ? 4 : 8;
  const int tasks = (b.cols + width - 1) / width;
  const std::ptrdiff_t size = count(order);
  if (std::ssize(scratch.values()) < size * b.cols) scratch.reshape(count(order), b.cols);

  const auto solve_columns = [&](int task) {
    const int first = task * width;
    for_each_panel(std::min(width, b.cols - first), [&]<class Row>(Row, int offset) {
      const int c = first + offset;
      double* work = scratch[0] + c * size;
      for (int j = 0; j < size; ++j) Row::load(b[order[j]] + c).store(work + j * Row::width);
      Substitution<Row, double>(*this, work).run();
      for (int j = 0; j < size; ++j) Row::load(work + j * Row::width).store(x[order[j]] + c);
    });
  };
  if (worth_threads) return context.parallel_for(tasks, solve_columns);
  for (int task = 0; task < tasks; ++task) solve_columns(task);
}

void ComplexFactor::solve_in_place(std::span<Complex> x, std::vector<Complex>& scratch) const {
  const std::vector<int>& order = pattern->order;
  scratch.resize(order.size());
  for (int j = 0; j < count(order); ++j) scratch[j] = x[order[j]];
  vectorized([&] { Substitution<Lanes<1, Complex>, Complex>(*this, scratch.data()).run(); });
  for (int j = 0; j < count(order); ++j) x[order[j]] = scratch[j];
}

}  // namespace edgetune::detail
