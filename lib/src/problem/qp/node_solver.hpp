// The local step of a condensed QP. With the factor L L^T of the moving block and its penalty, the
// whole Hessian is the identity in the coordinates w = (L^T moving, curved, sqrt(damping) flat),
// and the step is a projection. `damping` is a small proximal term on the flat coordinates, as of a
// linear cost, which is moved along until it no longer acts. Where it would take many steps to
// cross a face, conjugate gradients cross it at once.
#pragma once

#include "problem/qp/condensed.hpp"
#include "problem/qp/projection.hpp"

namespace edgetune::detail {

class NodeSolver {
 public:
  /// Penalties, pulls and shared values are in the user's units. These are the QP's own, in those.
  NodeSolver(const Condensed& qp, ConstSpan shared_units, double cost_unit, Context& context);

  /// A rough count of the multiply-adds in one step.
  static double work(const Coordinates& coordinates);

  /// It keeps the active faces, as a warm start.
  void set_penalty(ConstSpan penalty);
  /// It is exact to rounding, or throws NumericalError. So does set_penalty.
  void minimize(ConstSpan pull, Span shared);
  /// All the variables after the latest step, in the units of the QP.
  Vector values() const;

  const std::vector<Projection::Face>& active() const { return projection_.active(); }
  /// direction = J direction, where these faces are active.
  void differentiate(const std::vector<Projection::Face>& faces, Span direction);

 private:
  Block equilibrated(ConstSpan penalty) const;
  /// target_ = the part of w that this pull moves.
  void respond(ConstSpan pull);
  void factorize(ConstView penalty);
  void divide_by_factor(View columns) const;
  /// Takes each column, a gradient or a normal, from the condensed coordinates to w.
  void whiten(View columns) const;
  double damping() const;
  /// Returns how far the flat coordinates moved, which is the force that the damping still exerts.
  double proximal_step();
  /// Descends on the active faces, without damping, until it is done or meets another face.
  void slide(double negligible_force);
  Vector tangent_descent();

  const Condensed& qp_;
  const Coordinates& coordinates_;
  Context& context_;
  Vector shared_units_;
  double cost_unit_;
  Block factor_;
  double root_damping_ = 1;
  Block response_;  ///< From a pull to cost_unit_ times the moving part of w; transposed, from w to
                    ///< x.
  Projection projection_;
  Vector rest_;    ///< The unconstrained minimizer without a pull.
  Vector target_;  ///< The same with one.
  Vector w_;
};

}  // namespace edgetune::detail
