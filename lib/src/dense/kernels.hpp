// Kernels for the small dense matrices inside one node or one group. None of them allocates.
#pragma once

#include <algorithm>
#include <optional>

#include "dense/view.hpp"

namespace edgetune::detail {

using Span = std::span<double>;
using ConstSpan = std::span<const double>;

inline ConstView square_view(ConstSpan values, int size) {
  return {values.data(), size, size, size};
}

inline View square_view(Span values, int size) {
  return {values.data(), size, size, size};
}

inline ConstSpan row_of(ConstView matrix, int row) {
  return {matrix[row], static_cast<std::size_t>(matrix.cols)};
}

inline double dot(ConstSpan a, ConstSpan b) {
  double total = 0;
#pragma omp simd reduction(+ : total)
  for (std::size_t c = 0; c < a.size(); ++c) total += a[c] * b[c];
  return total;
}

inline double norm(ConstSpan x) {
  return std::sqrt(dot(x, x));
}

/// y += factor * x
inline void add_scaled(double factor, ConstSpan x, double* y) {
#pragma omp simd
  for (std::size_t c = 0; c < x.size(); ++c) y[c] += factor * x[c];
}

/// y = A x
void multiply(ConstView a, const double* x, double* y);

/// y += factor * A^T x
void add_transposed(double factor, ConstView a, const double* x, double* y);

/// y = factor * A x, for a symmetric A that is given as nothing for the identity, as its diagonal,
/// or whole.
inline void apply_matrix(ConstSpan a, double factor, ConstSpan x, double* y) {
  const int size = count(x);
  if (count(a) > size) {
    std::fill_n(y, size, 0);
    add_transposed(factor, square_view(a, size), x.data(), y);
  } else if (a.empty()) {
    for (int c = 0; c < size; ++c) y[c] = factor * x[c];
  } else {
    for (int c = 0; c < size; ++c) y[c] = factor * a[c] * x[c];
  }
}

/// Of a matrix of that size, in any of the same three forms.
inline double diagonal_entry(ConstSpan a, int size, int c) {
  return a.empty() ? 1 : a[count(a) > size ? c * (size + 1) : c];
}

/// Calls visit(row, column, value) for a matrix in any of those forms, on the diagonal alone unless
/// it is whole.
template <class Visit>
void for_each_in(ConstSpan matrix, int size, const Visit& visit) {
  for (int a = 0; a < size; ++a) {
    if (count(matrix) <= size) visit(a, a, diagonal_entry(matrix, size, a));
    for (int b = 0; b < size && count(matrix) > size; ++b)
      visit(a, b, matrix[static_cast<std::size_t>(a) * size + b]);
  }
}

/// A += factor * x y^T
void add_outer_product(double factor, const double* x, const double* y, View a);

/// The row and the column of an entry that differs from its mirror image by more than rounding.
std::optional<std::pair<int, int>> find_asymmetry(ConstView a);

/// Overwrites the lower triangle with L, for A = L L^T. False where A is not positive definite.
bool cholesky(View a);

/// B = L^-1 B, for the lower triangle L of `factor`.
void forward_substitute(ConstView factor, View b);

/// x = L^-T x
void back_substitute(ConstView factor, double* x);

/// x = A^-1 x, for an A that is given as nothing, as its diagonal, or as `cholesky` leaves it.
inline void divide_by_factor(ConstSpan factor, Span x) {
  const int size = count(x);
  if (count(factor) > size) {
    forward_substitute(square_view(factor, size), {x.data(), size, 1, 1});
    back_substitute(square_view(factor, size), x.data());
  } else {
    for (int c = 0; c < count(factor); ++c) x[c] /= factor[c];
  }
}

}  // namespace edgetune::detail
