// A factorization G diag(pivots) G^T of the Topology's graph Laplacian, with G unit lower
// triangular. The exact and the sampled factorization both produce one, and share its solve.
#pragma once

#include <cstdint>
#include <memory>

#include "dense/block.hpp"
#include "support/complex.hpp"

namespace edgetune::detail {

struct FactorPattern {
  int size() const { return count(order); }
  int length(int column) const {
    return static_cast<int>(value_begin[column + 1] - value_begin[column]);
  }
  std::span<const int> rows_of(int column) const {
    return std::span(rows).subspan(row_begin[column], length(column));
  }
  /// Whether `width` columns from `first` on share one list of rows, each without its own.
  bool are_nested(int first, int width) const {
    const int last = first + width - 1;
    return first >= 0 && last < size() && row_begin[last] == row_begin[first] + width - 1 &&
           length(last) == length(first) - width + 1;
  }

  std::vector<int> order;                    ///< The vertex that each column eliminates.
  std::vector<std::int64_t> value_begin{0};  ///< Where each column's values start.
  std::vector<std::int64_t> row_begin;       ///< Where its rows do. Nested columns share them.
  std::vector<int> rows;
};

template <class Number>
struct FactorOf {
  std::shared_ptr<const FactorPattern> pattern;
  std::vector<Number> values;
  std::vector<Number> pivots;
};

struct Factor : FactorOf<double> {
  /// x = the inverse applied to b, where a zero pivot counts as a grounded vertex. b and x may be
  /// the same block. Threads may share a factor if each has its own `scratch`.
  void solve(ConstView b, View x, Block& scratch, const Context& context) const;
};

/// Of a matrix that is symmetric, and not Hermitian.
struct ComplexFactor : FactorOf<Complex> {
  void solve_in_place(std::span<Complex> x, std::vector<Complex>& scratch) const;
};

}  // namespace edgetune::detail
