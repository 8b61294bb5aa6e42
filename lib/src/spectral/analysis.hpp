#pragma once

#include "spectral/factor.hpp"

namespace edgetune::detail {

/// The pattern of a symmetric matrix, row by row.
struct Adjacency {
  int vertices;
  std::span<const int> row_begin;
  std::span<const int> neighbor;
  Context& context;
};

/// Orders the vertices by approximate minimum degree, and finds the exact factor's pattern.
/// Null as soon as that has more than `most_values`.
std::shared_ptr<const FactorPattern> analyse(const Adjacency& graph, double most_values);

}  // namespace edgetune::detail
