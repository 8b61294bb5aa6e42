// Left-looking supernodal LDL^T. The permissively licensed alternative, Eigen's simplicial one,
// is several times slower, and finds a Laplacian's pivots by subtraction, which loses them when
// the weights span many orders of magnitude.
#pragma once

#include "spectral/factor.hpp"
#include "spectral/laplacian.hpp"

namespace edgetune::detail {

/// Factors L + diag(shift), on the pattern that `factor` holds. An empty shift means L itself.
/// By Sylvester's law, there are as many negative pivots as negative eigenvalues.
void factor_exactly(const Laplacian& laplacian, const Vector& shift, Factor& factor);
void factor_exactly(const Laplacian& laplacian, const std::vector<Complex>& shift,
                    ComplexFactor& factor);

}  // namespace edgetune::detail
