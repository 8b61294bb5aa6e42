// With gamma folded into w and sigma = (1 - rho) / (2 theta), no quadratic problem with curvatures
// in [alpha_i, beta_i] converges more slowly than rho when
//
//   (a) damping:    2 theta A + 4 theta (1 - theta) L  >=  (1 - rho^2) (A + D)
//   (b) stiffness:  sigma^2 D + (1 - 2 sigma) L - sigma (1 - sigma) B has one negative eigenvalue
//   (c) mass:       rho >= |2 theta - 1|
//
// A and B are the diagonals of alpha and beta. docs/model.md says why.
#pragma once

#include <edgetune/curvature.hpp>

#include "rate/cuts.hpp"
#include "spectral/low_modes.hpp"

namespace edgetune::detail {

class Certificate {
 public:
  /// `solver` is that of the weights, without gamma.
  Certificate(Solver& solver, const Curvature& curvature);

  double gap(double gamma, double theta);
  Certified best();

 private:
  double damping_gap(double gamma, double theta, double tolerance, bool keep_cut);
  double stiffness_gap(double gamma, double theta, double ceiling, double tolerance);
  void add_stiffness_cut(double gamma, double sigma, double tolerance);
  void add_damping_cut(double gamma, double theta, double eigenvalue, const Vector& x);

  const Laplacian& laplacian_;
  Vector alpha_;
  Vector beta_;
  LowModes modes_;
  double tolerance_;
  Cuts cuts_;
};

}  // namespace edgetune::detail
