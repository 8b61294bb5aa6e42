// A sparse QP solved from scratch, by Mehrotra's predictor-corrector method. Nodes never use it: it
// gives the central solution, against which the error of a run is measured.
#pragma once

#include <optional>

#include "problem/qp/quadratic.hpp"

namespace edgetune::detail {

/// For a QP whose data suggest an x of about 1. Nothing where the QP is infeasible or unbounded, or
/// the method stalls. `random` chooses the start and the barrier's weights, and so the solution,
/// where there are several.
std::optional<Vector> solve_by_interior_point(const Quadratic& qp, Random random, Context& context);

/// For an upper triangle. Its diagonal may first grow by this share.
bool is_positive_semidefinite(const SparseMatrix& upper, int size, double allowance);

}  // namespace edgetune::detail
