// What small dense matrices need beyond their kernels. These allocate.
#pragma once

#include "dense/block.hpp"
#include "dense/kernels.hpp"

namespace edgetune::detail {

Block transposed(ConstView a);
Block diagonal_matrix(ConstSpan diagonal);

/// x = A^-1 x, for a positive definite A in any of the three forms.
void divide_by_matrix(ConstSpan a, Span x);

}  // namespace edgetune::detail
