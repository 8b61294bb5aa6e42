// Data that were saved with six or nine digits no longer have the exact structure of their model: a
// singular P is indefinite, equalities that repeat each other do not quite, and limits that just
// meet exclude each other. These put the structure back, where a change within that rounding does.
#pragma once

#include "problem/qp/condensed.hpp"

namespace edgetune::detail {

/// The relative error of a number with six digits.
inline constexpr double coarsest_rounding = 5e-6;
/// A change below this is the noise of our own arithmetic, and needs no note.
inline constexpr double finest_rounding = 1e-12;

/// The share by which the diagonal of an upper triangle must grow for it to be semidefinite.
/// Nothing where rounding cannot explain that much.
std::optional<double> semidefinite_lift(const SparseMatrix& upper, int size);

/// Frees the equalities that follow from the others but for rounding. They would fix x by the
/// rounding errors alone. False where there are none.
bool free_repeated_equalities(Quadratic& qp, const Coordinates& coordinates,
                              std::span<const int> shared_places, Context& context);

/// Moves the bounds that x breaks, so that it meets them. Returns the largest relative move, or
/// nothing where that is more than rounding; then the QP is of no further use. Values below
/// `least` count as that.
std::optional<double> admit(Quadratic& qp, const Vector& x, double least);

}  // namespace edgetune::detail
