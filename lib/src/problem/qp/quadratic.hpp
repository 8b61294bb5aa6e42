#pragma once

#include <edgetune/problem.hpp>

#include <memory>

#include "dense/small_matrix.hpp"
#include "problem/holdings.hpp"

namespace edgetune::detail {

/// min x^T P x / 2 + q^T x over l <= A x <= u, once it is checked: P is an upper triangle, and q, l
/// and u have their full lengths. Instances with the same matrix share it.
struct Quadratic {
  int size() const { return count(q); }
  int constraint_count() const { return count(l); }
  bool is_equality(int row) const { return l[row] == u[row]; }
  /// P x + q
  Vector gradient(ConstSpan x) const;
  double cost(ConstSpan x) const;
  /// A x
  Vector constraint_values(ConstSpan x) const;
  /// |A| |x|, entry by entry
  Vector row_sizes(ConstSpan x) const;
  /// The most by which x breaks a constraint.
  double violation(ConstSpan x) const;
  bool operator==(const Quadratic&) const = default;

  std::shared_ptr<const SparseMatrix> P;
  Vector q;
  std::shared_ptr<const SparseMatrix> A;
  Vector l;
  Vector u;
};

/// One for each node.
using Quadratics = std::vector<Quadratic>;

/// By their numbers, where `==` goes by which matrices they share.
inline bool have_same_data(const Quadratics& a, const Quadratics& b) {
  return std::ranges::equal(a, b, [](const Quadratic& x, const Quadratic& y) {
    return x.q == y.q && x.l == y.l && x.u == y.u && (x.P == y.P || *x.P == *y.P) &&
           (x.A == y.A || *x.A == *y.A);
  });
}

/// At one value a variable.
double total_cost(const Holdings& holdings, const Quadratics& nodes, const Vector& x);

inline void add_entry(SparseMatrix& matrix, int row, int column, double value) {
  matrix.rows.push_back(row);
  matrix.columns.push_back(column);
  matrix.values.push_back(value);
}

/// Calls visit(row, column, value).
template <class Visit>
void for_each_entry(const SparseMatrix& matrix, const Visit& visit) {
  for (int k = 0; k < count(matrix.values); ++k) {
    visit(matrix.rows[k], matrix.columns[k], matrix.values[k]);
  }
}

}  // namespace edgetune::detail
