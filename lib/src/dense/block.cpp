#include "dense/block.hpp"

#include <algorithm>

#include "support/lanes.hpp"

namespace edgetune::detail {
namespace {

constexpr int rows_in_cache = 64;

/// A left factor that is read as it stands or transposed, as its two steps say.
struct Strided {
  const double* data;
  std::ptrdiff_t row_step;
  std::ptrdiff_t column_step;
};

/// sum += a * b on four rows and one panel at a time, which fills the vector registers.
template <class Row>
void multiply_panel(Strided a, ConstView b, View sum) {
  int i = 0;
  for (; i + 4 <= sum.rows; i += 4) {
    Row first;
    Row second;
    Row third;
    Row fourth;
    const double* factors = a.data + i * a.row_step;
    for (int k = 0; k < b.rows; ++k, factors += a.column_step) {
      const Row row = Row::load(b[k]);
      first += factors[0] * row;
      second += factors[a.row_step] * row;
      third += factors[2 * a.row_step] * row;
      fourth += factors[3 * a.row_step] * row;
    }
    first.add_to(sum[i]);
    second.add_to(sum[i + 1]);
    third.add_to(sum[i + 2]);
    fourth.add_to(sum[i + 3]);
  }
  for (; i < sum.rows; ++i) {
    Row total;
    for (int k = 0; k < b.rows; ++k) {
      total += a.data[i * a.row_step + k * a.column_step] * Row::load(b[k]);
    }
    total.add_to(sum[i]);
  }
}

void multiply(Strided a, ConstView b, View sum) {
  for_each_panel(b.cols, [&]<class Row>(Row, int first) {
    multiply_panel<Row>(a, b.columns(first, Row::width), sum.columns(first, Row::width));
  });
}

template <class Number>
BlockView<Number> cached_rows(BlockView<Number> block, int first, int end) {
  return {block[first], std::min(rows_in_cache, end - first), block.cols, block.stride};
}

/// Calls visit(Lanes, column, begin, end) for every panel, a few rows at a time, so that a wide
/// block passes through the cache once.
template <class Visit>
void for_each_tile(int rows, int cols, const Visit& visit) {
  const int step = cols == 1 ? rows : 4 * rows_in_cache;
  for (int begin = 0; begin < rows; begin += step) {
    const int end = std::min(rows, begin + step);
    for_each_panel(cols, [&](auto lanes, int column) { visit(lanes, column, begin, end); });
  }
}

/// Calls visit(Lanes, row, column), tile by tile.
template <class Visit>
void for_each_row(int rows, int cols, const Visit& visit) {
  for_each_tile(rows, cols, [&](auto lanes, int column, int begin, int end) {
    const Visit local = visit;  // Stores cannot alias a copy, so it stays in registers.
    for (int i = begin; i < end; ++i) local(lanes, i, column);
  });
}

}  // namespace

void copy(ConstView from, View to) {
  for_each_row(from.rows, from.cols,
               [=]<class Row>(Row, int i, int c) { Row::load(from[i] + c).store(to[i] + c); });
}

void fill(View block, double value) {
  if (block.stride == block.cols) return std::fill(block[0], block[block.rows], value);
  for (int i = 0; i < block.rows; ++i) std::fill_n(block[i], block.cols, value);
}

void fill_randomly(View block, Random& random) {
  for (int i = 0; i < block.rows; ++i) {
    std::generate_n(block[i], block.cols, [&] { return random.uniform(-1, 1); });
  }
}

Vector column_products(ConstView a, ConstView b) {
  Vector sums(a.cols);
  for_each_tile(a.rows, a.cols, [&]<class Row>(Row total, int c, int begin, int end) {
    for (int i = begin; i < end; ++i) total += Row::load(a[i] + c) * Row::load(b[i] + c);
    total.add_to(&sums[c]);
  });
  return sums;
}

void mix_columns(const Vector& keep, View y, const Vector& add, ConstView x) {
  for_each_row(y.rows, y.cols, [=, &keep, &add]<class Row>(Row, int i, int c) {
    (Row::load(&keep[c]) * Row::load(y[i] + c) + Row::load(&add[c]) * Row::load(x[i] + c))
        .store(y[i] + c);
  });
}

void center_columns(View x, const Vector& mass) {
  Vector shifts(x.cols);
  double total_mass = 0;
  for_each_tile(count(mass), x.cols, [&]<class Row>(Row total, int c, int begin, int end) {
    double tile_mass = 0;
    for (int i = begin; i < end; ++i) {
      total += mass[i] * Row::load(x[i] + c);
      tile_mass += mass[i];
    }
    total.add_to(&shifts[c]);
    if (c == 0) total_mass += tile_mass;
  });
  for_each_tile(x.rows, x.cols, [&]<class Row>(Row, int c, int begin, int end) {
    const Row shift = (-1 / total_mass) * Row::load(&shifts[c]);
    const View to = x;
    for (int i = begin; i < end; ++i) shift.add_to(to[i] + c);
  });
}

void scale_rows(ConstView x, const Vector& mass, View y) {
  for_each_row(x.rows, x.cols, [=, factors = std::span(mass)]<class Row>(Row zero, int i, int c) {
    (i < count(factors) ? factors[i] * Row::load(x[i] + c) : zero).store(y[i] + c);
  });
}

Block gram(ConstView a, ConstView b, const Context& context) {
  const double work = static_cast<double>(a.rows) * a.cols * b.cols;
  const int parts = work < 4e6 ? 1 : 8;
  const int part_rows = (a.rows + parts - 1) / parts;
  std::vector<Block> sums(parts, Block(a.cols, b.cols));
  context.parallel_for(parts, [&](int part) {
    const int end = std::min(a.rows, (part + 1) * part_rows);
    for (int i = part * part_rows; i < end; i += rows_in_cache) {
      multiply({a[i], 1, a.stride}, cached_rows(b, i, end), sums[part]);
    }
  });
  const Vector ones(b.cols, 1);
  for (int part = 1; part < parts; ++part) mix_columns(ones, sums[0], ones, sums[part]);
  return std::move(sums[0]);
}

void add_product(ConstView a, ConstView coefficients, View sum, const Context& context) {
  context.for_ranges(a.rows, 0.1 * a.rows * a.cols * sum.cols, [&](int begin, int end) {
    for (int i = begin; i < end; i += rows_in_cache) {
      multiply({a[i], a.stride, 1}, coefficients, cached_rows(sum, i, end));
    }
  });
}

Block product(ConstView a, ConstView b, const Context& context) {
  Block result(a.rows, b.cols);
  add_product(a, b, result, context);
  return result;
}

}  // namespace edgetune::detail
