#include "spectral/exact_factor.hpp"

#include <algorithm>

namespace edgetune::detail {
namespace {

/// A supernode is a run of columns that share one list of rows. Its part below any row is dense,
/// so it updates a later column by contiguous multiply-adds and a single scatter.
template <class Number>
class Elimination {
 public:
  Elimination(const Laplacian& laplacian, const std::vector<Number>& shift,
              FactorOf<Number>& factor)
      : laplacian_(laplacian),
        pattern_(*factor.pattern),
        factor_(factor),
        column_of_(inverse_permutation(pattern_.order)),
        column_(pattern_.size()),
        update_(pattern_.size()),
        row_sums_(shift.empty() ? 0 : pattern_.size()),
        first_waiting_(pattern_.size(), -1),
        supernodes_(pattern_.size()) {
    for (int vertex = 0; vertex < count(shift); ++vertex)
      row_sums_[column_of_[vertex]] = shift[vertex];
  }

  void eliminate(int j) {
    if (!continues_supernode(j)) open_supernode_ = j;
    load_column(j);
    for (int last = first_waiting_[j]; last >= 0;) {
      const auto [first, remaining, next] = supernodes_[last];
      subtract(first, last, remaining);
      wait_for_next_row(first, last, remaining - 1);
      last = next;
    }
    if (open_supernode_ < j) subtract(open_supernode_, j - 1, pattern_.length(j - 1));
    store_column(j);
    if (!continues_supernode(j + 1)) wait_for_next_row(open_supernode_, j, pattern_.length(j));
  }

 private:
  struct Supernode {
    int first;
    int remaining;  ///< The rows that it has not updated yet.
    int next_waiting;
  };

  bool continues_supernode(int j) const {
    return j > 0 && j < pattern_.size() && pattern_.length(j) == pattern_.length(j - 1) - 1 &&
           pattern_.row_begin[j] == pattern_.row_begin[j - 1] + 1;
  }

  void load_column(int j) {
    const Stencil rows = laplacian_.stencil();
    const int vertex = pattern_.order[j];
    for (int e = rows.row_begin[vertex]; e < rows.row_begin[vertex + 1]; ++e) {
      const int row = column_of_[rows.neighbor[e]];
      if (row > j) column_[row] -= rows.conductance[e];
    }
  }

  /// Subtracts the last `length` rows of the columns first to last from the column in hand.
  void subtract(int first, int last, int length) {
    const auto tail = [&](int k) { return &factor_.values[pattern_.value_begin[k + 1] - length]; };
    const int* rows = pattern_.rows_of(last).last(length).data();
    Number* __restrict update = update_.data();
    const auto multiplier = [&](int k) { return *tail(k) * factor_.pivots[k]; };
    const Number* base = tail(last);
    const Number base_multiplier = multiplier(last);
    if (first == last) {
      for (int i = 0; i < length; ++i) column_[rows[i]] -= base_multiplier * base[i];
      return;
    }
    for (int i = 0; i < length; ++i) update[i] = base_multiplier * base[i];
    int k = first;
    for (; k + 4 <= last; k += 4) {
      const std::array from{tail(k), tail(k + 1), tail(k + 2), tail(k + 3)};
      const std::array by{multiplier(k), multiplier(k + 1), multiplier(k + 2), multiplier(k + 3)};
#pragma omp simd
      for (int i = 0; i < length; ++i) {
        update[i] +=
            by[0] * from[0][i] + by[1] * from[1][i] + by[2] * from[2][i] + by[3] * from[3][i];
      }
    }
    for (; k < last; ++k) {
      const Number* from = tail(k);
      const Number by = multiplier(k);
#pragma omp simd
      for (int i = 0; i < length; ++i) update[i] += by * from[i];
    }
    for (int i = 0; i < length; ++i) column_[rows[i]] -= update[i];
  }

  /// The pivot comes from its row's sum, and not by subtraction from the diagonal, which would
  /// lose a shift or a weight that is far smaller than the weights beside it.
  void store_column(int j) {
    const auto rows = pattern_.rows_of(j);
    Number pivot = row_sums_.empty() ? Number() : row_sums_[j];
    for (const int row : rows) pivot -= column_[row];
    factor_.pivots[j] = pivot;
    Number* values = factor_.values.data() + pattern_.value_begin[j];
    const Number inverse = reciprocal(pivot);
    for (int i = 0; i < count(rows); ++i) values[i] = std::exchange(column_[rows[i]], {}) * inverse;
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
  std::vector<Number> column_;
  std::vector<Number> update_;
  std::vector<Number> row_sums_;    ///< Of what is left to eliminate. Empty where all are zero.
  std::vector<int> first_waiting_;  ///< For each row, a list of the supernodes that reach it next.
  std::vector<Supernode> supernodes_;  ///< Each at its last column.
  int open_supernode_ = 0;
};

template <class Number>
void eliminate_all(const Laplacian& laplacian, const std::vector<Number>& shift,
                   FactorOf<Number>& factor) {
  constexpr int columns_between_polls = 1024;
  const int size = factor.pattern->size();
  factor.values.resize(factor.pattern->value_begin.back());
  factor.pivots.resize(size);
  Elimination<Number> elimination(laplacian, shift, factor);
  for (int begin = 0; begin < size; begin += columns_between_polls) {
    laplacian.context().poll();
    const int end = std::min(size, begin + columns_between_polls);
    vectorized([&] {
      for (int j = begin; j < end; ++j) elimination.eliminate(j);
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
