// Small dense problems. Eigen's decompositions are compiled here and nowhere else.
#pragma once

#include <complex>

#include "dense/block.hpp"

namespace edgetune::detail {

struct SymmetricEigen {
  Vector values;  ///< Largest first.
  Block vectors;  ///< One a column.
};

SymmetricEigen symmetric_eigen(const Block& matrix);

std::vector<std::complex<double>> general_eigenvalues(const Block& matrix);

/// Overwrites `right_side` with the solution, for a positive definite matrix.
void solve_positive_definite(const Block& matrix, std::span<double> right_side);

/// A matrix T with T^T gram T = I. It takes the columns in order, and leaves out each one whose
/// squared sine to those before it is below `independence`.
Block whitening(const Block& gram, double independence);

}  // namespace edgetune::detail
