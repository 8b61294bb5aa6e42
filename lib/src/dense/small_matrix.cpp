#include "dense/small_matrix.hpp"

namespace edgetune::detail {

Block transposed(ConstView a) {
  Block result(a.cols, a.rows);
  for (int i = 0; i < a.rows; ++i) {
    for (int c = 0; c < a.cols; ++c) result[c][i] = a[i][c];
  }
  return result;
}

Block diagonal_matrix(ConstSpan diagonal) {
  Block result(count(diagonal), count(diagonal));
  for (int i = 0; i < result.rows(); ++i) result[i][i] = diagonal[i];
  return result;
}

void divide_by_matrix(ConstSpan a, Span x) {
  const int size = count(x);
  if (count(a) <= size) return divide_by_factor(a, x);
  Block factor = transposed(square_view(a, size));
  if (!cholesky(factor)) throw NumericalError("a metric is not positive definite");
  divide_by_factor(factor.values(), x);
}

}  // namespace edgetune::detail
