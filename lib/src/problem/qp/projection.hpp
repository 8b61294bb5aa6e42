// The nearest point of a polyhedron, by the dual active-set method of Goldfarb and Idnani. The
// normals of the active faces are kept as N = L Q, with L lower triangular and orthonormal rows in
// Q. For those faces alone the answer is
//
//     w = c - N^T multipliers        L^T multipliers = Q c - L^-1 offsets
//
// Successive points c mostly share their faces, and then a projection costs two products with Q.
#pragma once

#include "dense/small_matrix.hpp"

namespace edgetune::detail {

class Projection {
 public:
  /// side * (normal^T w - bound) <= 0, where side is 1 for the upper bound and -1 for the lower.
  struct Face {
    int row;
    int side;
    bool operator==(const Face&) const = default;
  };

  Projection() = default;
  /// Onto lower <= normals w <= upper. No normal may be zero.
  Projection(Block normals, Vector lower, Vector upper);

  /// Returns the largest violation that it could not remove, which is 0 but for rounding unless the
  /// polyhedron is empty.
  double project(ConstSpan c, Span w, Context& context);

  const std::vector<Face>& active() const { return active_; }
  /// Makes these the active faces, as far as they are independent.
  void activate(const std::vector<Face>& faces);

  /// Applies the derivative of w by c, which removes the part along the active normals.
  void keep_tangent(Span direction);
  /// The multiple of a tangent direction after which w meets another face.
  double room_along(ConstSpan w, ConstSpan direction) const;

 private:
  struct Violation {
    Face face;
    double size;
  };

  ConstView basis() const { return {basis_[0], count(active_), basis_.cols(), basis_.cols()}; }
  ConstView factor() const { return {factor_[0], count(active_), count(active_), factor_.cols()}; }
  double offset_of(Face face) const { return face.side > 0 ? upper_[face.row] : -lower_[face.row]; }

  void settle(ConstSpan c, Span w, double tolerance);
  Violation worst_violation(ConstSpan w);
  bool enforce(Violation violation);
  double split(Face face);
  void add(Face face, double length);
  void remove(int place);

  Block normals_;  ///< Of unit length.
  Vector lower_;
  Vector upper_;

  std::vector<Face> active_;
  Block basis_;     ///< Q
  Block factor_;    ///< L
  Vector offsets_;  ///< L^-1 offsets
  Vector multipliers_;
  Vector along_;     ///< The latest normal's coordinates in Q,
  Vector overlaps_;  ///< those that one pass finds,
  Vector across_;    ///< and its remainder.

  // A row cannot be violated before w has travelled as far as its slack was.
  Vector safe_until_;
  Vector last_;
  double travelled_ = 0;
};

}  // namespace edgetune::detail
