// A node's equilibrated QP in coordinates that no penalty will change. Its equalities are
// eliminated,
//
//     x = origin + basis e        e = (moving, curved, flat)
//
// and only the *moving* coordinates change a shared variable. In the *curved* ones the cost's
// Hessian is the identity, in the *flat* ones it is zero, and it couples no two kinds. A penalty
// therefore needs a factor of the moving block alone, however many private variables there are.
#pragma once

#include "problem/qp/units.hpp"

namespace edgetune::detail {

/// The dense work on a large node takes many seconds. It goes this many columns at a time, so that
/// the call can stop in between.
inline constexpr int panel = 64;

/// A cost that falls by less than this share of its slope is level.
inline constexpr double negligible_slope = 1e-9;

/// The part that depends only on P, A and which rows are equalities.
struct Coordinates {
  Coordinates(const Quadratic& qp, std::span<const int> shared_places, Context& context);

  /// What they keep, roughly.
  static double bytes(const Quadratic& qp) {
    return sizeof(double) * (2.0 * qp.size() + qp.constraint_count()) * qp.size();
  }
  /// True where `qp` differs from the one that they were made for only in its vectors.
  bool fit(const Quadratic& qp) const;
  int size() const { return basis.cols(); }

  std::shared_ptr<const SparseMatrix> P;
  std::shared_ptr<const SparseMatrix> A;
  std::vector<int> equalities;
  std::vector<int> inequalities;      ///< Those that the coordinates can change.
  std::vector<int> nearly_dependent;  ///< Equalities that differ from the others by rounding.
  Vector row_lengths;
  int moving = 0;
  int flat = 0;
  Block particular;    ///< From the equalities' right sides to a point that meets them.
  Block basis;         ///< A row for each variable.
  Block shared_basis;  ///< Its shared rows and moving columns.
  Block hessian;       ///< The moving block.
  Block normals;       ///< A column for each of `inequalities`.
};

/// The part that depends on the vectors too.
struct Condensed {
  Condensed(const Quadratic& qp, std::span<const int> shared_places,
            std::shared_ptr<const Coordinates> coordinates, Magnitude magnitude);

  /// By how much the constraints exclude each other, relative to the size of x.
  double infeasibility(Context& context) const;
  /// True where the cost falls without end along a feasible ray that keeps the shared variables.
  bool is_unbounded(Context& context) const;

  std::shared_ptr<const Coordinates> coordinates;
  Vector origin;
  Vector shared_origin;
  Vector gradient;  ///< At the origin.
  Vector lower;
  Vector upper;
  Magnitude magnitude;         ///< Of the whole instance.
  double slope = 0;            ///< The size of the gradient by x.
  double fixed_violation = 0;  ///< Of the rows that the coordinates cannot change.
};

}  // namespace edgetune::detail
