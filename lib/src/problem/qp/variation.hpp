// New instances that resemble the given ones, since a few are too few to design on. Only q, l and u
// vary. They are drawn around the mean of the given ones, with the same spread and partly the same
// correlations. From a single instance they are perturbed by a tenth.
#pragma once

#include "problem/qp/quadratic.hpp"

namespace edgetune::detail {

/// What varies as one. The finer ones reach beyond the span of a few instances, but may break a
/// structure that all real ones have, such as a sum of zero.
enum class Grain { whole, node, entry };

struct Variation {
  double spread;  ///< 1 for that of the given instances.
  Grain grain;
  bool moves_bounds = true;
};

/// The result may be infeasible, but less so for a smaller spread.
Quadratics vary(const std::vector<const Quadratics*>& given, Variation how, Random random);

}  // namespace edgetune::detail
