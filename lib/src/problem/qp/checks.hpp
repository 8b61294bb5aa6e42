// From a QP's fields as they were given to their checked forms. Each refusal names the field, and
// leaves it to the caller to name the node.
#pragma once

#include "problem/qp/quadratic.hpp"

namespace edgetune::detail {

struct CheckedHessian {
  SparseMatrix upper;
  double lift;  ///< The share by which its diagonal was raised, to undo rounding.
};

/// The upper triangle of a positive semidefinite P, which may be given whole.
CheckedHessian checked_hessian(const SparseMatrix& P, int size);

/// Fills in what was left out, takes bounds of 1e20 or more for infinite, and checks all but P.
void complete(Quadratic& qp, int size);

}  // namespace edgetune::detail
