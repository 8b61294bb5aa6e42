#include "dense/small_matrix.hpp"

#include "support/lanes.hpp"

namespace edgetune::detail {

void multiply(ConstView a, const double* x, double* y) {
  using Row = Lanes<4>;
  vectorized([=] {
    const int whole = a.cols - a.cols % Row::width;
    for (int i = 0; i < a.rows; ++i) {
      Row lanes;
      for (int c = 0; c < whole; c += Row::width) lanes += Row::load(a[i] + c) * Row::load(x + c);
      double total = lanes.sum();
      for (int c = whole; c < a.cols; ++c) total += a[i][c] * x[c];
      y[i] = total;
    }
  });
}

void add_transposed(double factor, ConstView a, const double* x, double* y) {
  vectorized([=] {
    int first = 0;
    const auto add_panels = [&]<class Row>(Row) {
      for (; first + Row::width <= a.cols; first += Row::width) {
        Row total;
        for (int i = 0; i < a.rows; ++i) total += x[i] * Row::load(a[i] + first);
        (factor * total).add_to(y + first);
      }
    };
    add_panels(Lanes<8>{});
    add_panels(Lanes<4>{});
    add_panels(Lanes<1>{});
  });
}

void add_outer_product(double factor, const double* x, const double* y, View a) {
  vectorized([=] {
    for (int i = 0; i < a.rows; ++i) add_scaled(factor * x[i], ConstSpan(y, a.cols), a[i]);
  });
}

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

bool cholesky(View a) {
  bool is_definite = true;
  vectorized([&] {
    for (int i = 0; i < a.rows && is_definite; ++i) {
      for (int c = 0; c < i; ++c) {
        a[i][c] = (a[i][c] - dot(ConstSpan(a[i], c), ConstSpan(a[c], c))) / a[c][c];
      }
      const double pivot = a[i][i] - dot(ConstSpan(a[i], i), ConstSpan(a[i], i));
      is_definite = is_positive(pivot);
      a[i][i] = std::sqrt(pivot);
    }
  });
  return is_definite;
}

void forward_substitute(ConstView factor, View b) {
  for (int i = 0; i < b.rows; ++i) {
    add_transposed(-1, {b.data, i, b.cols, b.stride}, factor[i], b[i]);
    const double inverse = 1 / factor[i][i];
    for (int c = 0; c < b.cols; ++c) b[i][c] *= inverse;
  }
}

void back_substitute(ConstView factor, double* x) {
  for (int i = factor.rows - 1; i >= 0; --i) {
    x[i] /= factor[i][i];
    add_scaled(-x[i], ConstSpan(factor[i], i), x);
  }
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
