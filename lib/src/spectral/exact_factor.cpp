#include "spectral/exact_factor.hpp"

#include <algorithm>

namespace edgetune::detail {
namespace {

constexpr int widest_panel = 8;

/// A supernode is a run of columns that share one list of rows. A panel of its columns is held row
/// by row, so an earlier supernode updates them all at once, and is read once for them all.
template <class Number>
class Elimination {
 public:
  Elimination(const Laplacian& laplacian, const std::vector<Number>& shift,
              FactorOf<Number>& factor)
      : laplacian_(laplacian),
        pattern_(*factor.pattern),
        factor_(factor),
        column_of_(inverse_permutation(pattern_.order)),
        panel_(std::size_t{is_real ? widest_panel : 1} * pattern_.size()),
        row_sums_(shift.empty() ? 0 : pattern_.size()),
        first_waiting_(pattern_.size(), -1),
        supernodes_(pattern_.size()) {
    for (int vertex = 0; vertex < count(shift); ++vertex)
      row_sums_[column_of_[vertex]] = shift[vertex];
  }

  /// Eliminates a panel that starts at column j, and returns the column after it.
  int eliminate(int j) {
    int end = j + 1;
    if constexpr (is_real) {
      while (end - j < widest_panel && pattern_.are_nested(end - 1, 2)) ++end;
      if (end - j > 4) return eliminate<Lanes<8>>(j, end);
      if (end - j > 1) return eliminate<Lanes<4>>(j, end);
    }
    return eliminate<Lanes<1, Number>>(j, end);
  }

 private:
  static constexpr bool is_real = std::is_same_v<Number, double>;

  struct Supernode {
    int first;
    int remaining;  ///< The rows that it has not updated yet.
    int next_waiting;
  };

  template <class Row>
  Number* at(std::ptrdiff_t row) {
    return panel_.data() + row * Row::width;
  }

  template <class Row>
  int eliminate(int begin, int end) {
    begin_ = begin;
    end_ = end;
    if (!pattern_.are_nested(begin - 1, 2)) open_supernode_ = begin;
    for (int j = begin; j < end; ++j) {
      load_column<Row>(j);
      for (int last = first_waiting_[j]; last >= 0;) {
        const auto [first, remaining, next] = supernodes_[last];
        wait_for_next_row(first, last, remaining - subtract<Row>(first, last, remaining));
        last = next;
      }
    }
    if (open_supernode_ < begin)
      subtract<Row>(open_supernode_, begin - 1, pattern_.length(begin - 1));
    for (int j = begin; j < end; ++j) {
      store_column<Row>(j);
      if (j + 1 < end) subtract<Row>(j, j, pattern_.length(j));
    }
    std::fill(at<Row>(begin), at<Row>(end), Number());
    if (!pattern_.are_nested(end - 1, 2))
      wait_for_next_row(open_supernode_, end - 1, pattern_.length(end - 1));
    return end;
  }

  template <class Row>
  void load_column(int j) {
    const Stencil rows = laplacian_.stencil();
    const int vertex = pattern_.order[j];
    for (int e = rows.row_begin[vertex]; e < rows.row_begin[vertex + 1]; ++e) {
      const int row = column_of_[rows.neighbor[e]];
      if (row > j) at<Row>(row)[j - begin_] -= rows.conductance[e];
    }
  }

  /// Subtracts the last `length` rows of the columns first to last from the panel. Returns how
  /// many of those rows are the panel's own.
  template <class Row>
  int subtract(int first, int last, int length) {
    const auto tail = [&](int k) { return &factor_.values[pattern_.value_begin[k + 1] - length]; };
    const int* rows = pattern_.rows_of(last).last(length).data();
    int own = 1;
    while (own < length && rows[own] < end_) ++own;
    const auto multipliers = [&](int k) {
      std::array<Number, Row::width> by{};
      for (int i = 0; i < own; ++i) by[rows[i] - begin_] -= tail(k)[i] * factor_.pivots[k];
      return Row::load(by.data());
    };
    Number* const panel = panel_.data();
    const auto row = [=](int i) { return panel + std::ptrdiff_t{rows[i]} * Row::width; };
    int k = first;
    for (; k + 3 <= last; k += 4) {
      const std::array from{tail(k), tail(k + 1), tail(k + 2), tail(k + 3)};
      const std::array by{multipliers(k), multipliers(k + 1), multipliers(k + 2),
                          multipliers(k + 3)};
      for (int i = 0; i < length; ++i) {
        (Row::load(row(i)) + from[0][i] * by[0] + from[1][i] * by[1] + from[2][i] * by[2] +
         from[3][i] * by[3])
            .store(row(i));
      }
    }
    for (; k <= last; ++k) {
      const Number* from = tail(k);
      const Row by = multipliers(k);
      for (int i = 0; i < length; ++i) (from[i] * by).add_to(row(i));
    }
    return own;
  }

  /// The pivot comes from its row's sum, and not by subtraction from the diagonal, which would
  /// lose a shift or a weight that is far smaller than the weights beside it.
  template <class Row>
  void store_column(int j) {
    const auto entry = [&](int row) -> Number& { return at<Row>(row)[j - begin_]; };
    const auto rows = pattern_.rows_of(j);
    Number pivot = row_sums_.empty() ? Number() : row_sums_[j];
    for (const int row : rows) pivot -= entry(row);
    factor_.pivots[j] = pivot;
    Number* values = factor_.values.data() + pattern_.value_begin[j];
    const Number inverse = reciprocal(pivot);
    for (int i = 0; i < count(rows); ++i) values[i] = std::exchange(entry(rows[i]), {}) * inverse;
    if (row_sums_.empty()) return;
    for (int i = 0; i < count(rows); ++i) row_sums_[rows[i]] -= values[i] * row_sums_[j];
  }

  void wait_for_next_row(int first, int last, int remaining) {
    if (remaining == 0) return;
    const int row = pattern_.rows_of(last).last(remaining).front();
    supernodes_[last] = {first, remaining, std::exchange(first_waiting_[row], last)};
  }

  const Laplacian& laplacian_;
  const FactorPattern& pattern_;
  FactorOf<Number>& factor_;
  std::vector<int> column_of_;
  std::vector<Number> panel_;       ///< All zero between two panels.
  std::vector<Number> row_sums_;    ///< Of what is left to eliminate. Empty where all are zero.
  std::vector<int> first_waiting_;  ///< For each row, a list of the supernodes that reach it next.
  std::vector<Supernode> supernodes_;  ///< Each at its last column.
  int open_supernode_ = 0;
  int begin_ = 0;  ///< The panel's columns.
  int end_ = 0;
};

template <class Number>
void eliminate_all(const Laplacian& laplacian, const std::vector<Number>& shift,
                   FactorOf<Number>& factor) {
  constexpr int columns_between_polls = 1024;
  const int size = factor.pattern->size();
  factor.values.resize(factor.pattern->value_begin.back());
  factor.pivots.resize(size);
  Elimination<Number> elimination(laplacian, shift, factor);
  for (int j = 0; j < size;) {
    laplacian.context().poll();
    const int end = std::min(size, j + columns_between_polls);
    vectorized([&] {
      while (j < end) j = elimination.eliminate(j);
    });
  }
}

}  // namespace

void factor_exactly(const Laplacian& laplacian, const Vector& shift, Factor& factor) {
  eliminate_all(laplacian, shift, factor);
}

void factor_exactly(const Laplacian& laplacian, const std::vector<Complex>& shift,
                    ComplexFactor& factor) {
  eliminate_all(laplacian, shift, factor);
}

}  // namespace edgetune::detail
