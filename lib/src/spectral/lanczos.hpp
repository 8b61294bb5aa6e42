// Plain three-term Lanczos. Its top Ritz value stays valid after orthogonality is lost (Paige), so
// for one extreme eigenvalue it needs three vectors and no reorthogonalization, which on a sparse
// operator would cost ten times the products themselves.
#pragma once

#include "support/basics.hpp"
#include "support/context.hpp"

namespace edgetune::detail {

struct SymmetricOperator {
  /// y = A x. The vectors may be longer than `size`, and what lies past it is the operator's own.
  FunctionRef<void(Vector& x, Vector& y)> apply;
  int size;
  double norm = 0;  ///< A rough size of A, where the start is too smooth to show it.
};

class Lanczos {
 public:
  Lanczos(const SymmetricOperator& matrix, Vector start, Context& context);

  /// False if `is_done` has not held after `most_steps` in all.
  bool run_until(FunctionRef<bool()> is_done, int most_steps);
  /// Until residual <= tolerance * |value|, or rounding allows no less.
  bool run(double tolerance, int most_steps);

  /// The top Ritz value, which is no larger than the top eigenvalue.
  double value() const { return value_; }
  double residual() const { return residual_; }
  /// The least residual that rounding allows.
  double noise() const { return 1e-14 * matrix_.norm; }

  /// At most this share of the start's squared length lies on eigenvalues of `level` or more.
  double share_above(double level) const;

  /// The top Ritz vector. It runs the steps again, as their vectors were not kept.
  Vector ritz_vector() const;

 private:
  double subtract_then_dot(double factor, const Vector& x, const Vector& other);
  void step();
  void update_ritz_pair();

  SymmetricOperator matrix_;
  Context& context_;
  Vector start_;
  Vector previous_;
  Vector current_;
  Vector next_;
  Vector diagonal_;
  Vector off_diagonal_;
  Vector coordinates_;
  double value_ = 0;
  double residual_ = infinity;
};

}  // namespace edgetune::detail
