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
  if (count(a) <= size) {
    for (int c = 0; c < size; ++c) x[c] /= diagonal_entry(a, size, c);
    return;
  }
  Block factor = transposed(square_view(a, size));
  if (!cholesky(factor)) throw NumericalError("a metric is not positive definite");
  forward_substitute(factor, {x.data(), size, 1, 1});
  back_substitute(factor, x.data());
}

}  // namespace edgetune::detail
