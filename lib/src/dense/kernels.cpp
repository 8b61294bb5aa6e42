#include "dense/kernels.hpp"

#include "support/lanes.hpp"

namespace edgetune::detail {

namespace {

/// y += factor * A^T x. Even and odd rows have their own sums, so that no product waits for the
/// last.
void add_rows(double factor, ConstView a, const double* x, double* y) {
  int first = 0;
  const auto add_panels = [&]<class Row>(Row) {
    for (; first + Row::width <= a.cols; first += Row::width) {
      Row even;
      Row odd;
      int i = 0;
      for (; i + 1 < a.rows; i += 2) {
        even += x[i] * Row::load(a[i] + first);
        odd += x[i + 1] * Row::load(a[i + 1] + first);
      }
      if (i < a.rows) even += x[i] * Row::load(a[i] + first);
      (factor * (even + odd)).add_to(y + first);
    }
  };
  add_panels(Lanes<8>{});
  add_panels(Lanes<4>{});
  add_panels(Lanes<1>{});
}

/// So many rows at once share their loads of x, and their sums do not wait for each other.
template <int Rows>
void multiply_rows(ConstView a, int first, const double* x, double* y) {
  using Row = Lanes<4>;
  const int whole = a.cols - a.cols % Row::width;
  std::array<Row, Rows> lanes;
  for (int c = 0; c < whole; c += Row::width) {
    const Row part = Row::load(x + c);
#pragma GCC unroll 4
    for (int r = 0; r < Rows; ++r) lanes[r] += Row::load(a[first + r] + c) * part;
  }
  std::array<double, Rows> totals{};
#pragma GCC unroll 4
  for (int r = 0; r < Rows; ++r) totals[r] = lanes[r].sum();
  for (int c = whole; c < a.cols; ++c) {
#pragma GCC unroll 4
    for (int r = 0; r < Rows; ++r) totals[r] += a[first + r][c] * x[c];
  }
  std::ranges::copy(totals, y + first);
}

}  // namespace

void multiply(ConstView a, const double* x, double* y) {
  if (a.rows == 0) return;
  vectorized([=] {
    int first = 0;
    for (; first + 4 <= a.rows; first += 4) multiply_rows<4>(a, first, x, y);
    for (; first < a.rows; ++first) multiply_rows<1>(a, first, x, y);
  });
}

void add_transposed(double factor, ConstView a, const double* x, double* y) {
  if (a.rows > 0) vectorized([=] { add_rows(factor, a, x, y); });
}

void add_outer_product(double factor, const double* x, const double* y, View a) {
  vectorized([=] {
    for (int i = 0; i < a.rows; ++i) add_scaled(factor * x[i], ConstSpan(y, a.cols), a[i]);
  });
}

std::optional<std::pair<int, int>> find_asymmetry(ConstView a) {
  for (int i = 0; i < a.rows; ++i) {
    for (int c = 0; c < i; ++c) {
      const double size = std::sqrt(std::abs(a[i][i])) * std::sqrt(std::abs(a[c][c]));
      if (!(std::abs(a[i][c] - a[c][i]) <= 1e-8 * size)) return std::pair(i, c);
    }
  }
  return std::nullopt;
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
  vectorized([=] {
    for (int i = 0; i < b.rows; ++i) {
      add_rows(-1, {b.data, i, b.cols, b.stride}, factor[i], b[i]);
      const double inverse = 1 / factor[i][i];
      for (int c = 0; c < b.cols; ++c) b[i][c] *= inverse;
    }
  });
}

/// Four unknowns at a time, which then leave the rest in one pass.
void back_substitute(ConstView factor, double* x) {
  if (factor.rows == 0) return;
  vectorized([=] {
    for (int end = factor.rows; end > 0;) {
      const int first = (end - 1) / 4 * 4;
      for (int i = end - 1; i >= first; --i) {
        const double value = x[i] *= 1 / factor[i][i];  // The division need not wait for x.
        for (int c = first; c < i; ++c) x[c] -= value * factor[i][c];
      }
      add_rows(-1, {factor[first], end - first, first, factor.stride}, x + first, x);
      end = first;
    }
  });
}

}  // namespace edgetune::detail
