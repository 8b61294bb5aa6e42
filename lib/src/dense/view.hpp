#pragma once

#include <cstddef>

#include "support/numbers.hpp"

namespace edgetune::detail {

template <class Number>
struct BlockView {
  Number* data = nullptr;
  int rows = 0;
  int cols = 0;
  std::ptrdiff_t stride = 0;

  Number* operator[](int row) const { return data + row * stride; }
  BlockView columns(int first, int how_many) const {
    return {rows > 0 ? data + first : data, rows, how_many, stride};  // No rows, no memory.
  }
  operator BlockView<const double>() const { return {data, rows, cols, stride}; }
};

using View = BlockView<double>;
using ConstView = BlockView<const double>;

inline View column_view(Vector& vector) {
  return {vector.data(), count(vector), 1, 1};
}

}  // namespace edgetune::detail
