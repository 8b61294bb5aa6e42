// Blocks of vectors, stored row by row: one pass over a sparse matrix then serves every column,
// and the values that it needs from a neighbour lie in one cache line.
#pragma once

#include <cstddef>
#include <new>

#include "dense/view.hpp"
#include "support/basics.hpp"
#include "support/context.hpp"

namespace edgetune::detail {

template <class T>
struct CacheLineAllocator {
  using value_type = T;
  static constexpr std::align_val_t line{64};
  T* allocate(std::size_t size) { return static_cast<T*>(::operator new(size * sizeof(T), line)); }
  void deallocate(T* memory, std::size_t /*size*/) { ::operator delete(memory, line); }
  bool operator==(const CacheLineAllocator&) const = default;
};

/// A dense matrix: a tall block of vectors, or a small projected matrix.
class Block {
 public:
  Block() = default;
  Block(int rows, int cols) { reshape(rows, cols); }

  /// Keeps the memory where it is large enough. New entries are 0.
  void reshape(int rows, int cols) {
    rows_ = rows;
    cols_ = cols;
    values_.resize(static_cast<std::size_t>(rows) * cols);
  }

  int rows() const { return rows_; }
  int cols() const { return cols_; }
  std::span<double> values() { return values_; }
  std::span<const double> values() const { return values_; }
  View view() { return {values_.data(), rows_, cols_, cols_}; }
  ConstView view() const { return {values_.data(), rows_, cols_, cols_}; }
  double* operator[](int row) { return view()[row]; }
  const double* operator[](int row) const { return view()[row]; }
  operator View() { return view(); }
  operator ConstView() const { return view(); }

 private:
  int rows_ = 0;
  int cols_ = 0;
  std::vector<double, CacheLineAllocator<double>> values_;
};

void copy(ConstView from, View to);
void fill(View block, double value);
void fill_randomly(View block, Random& random);

/// For each column, the inner product of a's with b's.
Vector column_products(ConstView a, ConstView b);

/// y = keep * y + add * x, with one pair of factors for each column.
void mix_columns(const Vector& keep, View y, const Vector& add, ConstView x);

/// Subtracts from each column its mean, weighted by `mass`, which covers the first rows.
void center_columns(View x, const Vector& mass);

/// y = diag(mass) x, with zeros in the rows past `mass`.
void scale_rows(ConstView x, const Vector& mass, View y);

/// a^T b
Block gram(ConstView a, ConstView b, const Context& context);

/// sum += a * coefficients. `sum` must not overlap `a`.
void add_product(ConstView a, ConstView coefficients, View sum, const Context& context);

Block product(ConstView a, ConstView b, const Context& context);

}  // namespace edgetune::detail
