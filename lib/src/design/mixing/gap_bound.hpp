// An upper bound on the gap g of every mixing matrix, from its dual. Take any centred X with |X| =
// 1, any Y, and any m >= 0 for the nodes. For a link (i, j) let a = |x_i - x_j|^2 and b = |y_i -
// y_j|^2. Then
//
//     g <= lambda2 <= sum w a        sum w b <= lambda_max |Y|^2        sum w (m_i + m_j) = sum m d
//
// and no weight is larger in size than lambda_max / 2. So with the shortfall r = a - b - m_i - m_j,
//
//     g <= lambda_max (|Y|^2 + sum |r| / 2) + sum m d
//
// where weights that cannot be negative need only count r > 0. The rule bounds lambda_max and d.
#pragma once

#include "design/spectral/spectral_search.hpp"

namespace edgetune::detail {

/// The matrices among which a rule chooses.
struct MixingClass {
  bool is_stochastic = false;  ///< d <= 1
  bool is_lazy = false;        ///< lambda_max <= 1
  bool has_any_sign = false;
};

/// Starts X and Y from the modes, and moves them to lower the bound, until that reaches
/// `good_enough`.
double gap_bound(const Topology& topology, MixingClass kind, const Embeddings& modes,
                 double good_enough, int evaluations);

}  // namespace edgetune::detail
