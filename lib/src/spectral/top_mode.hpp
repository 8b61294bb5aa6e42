#pragma once

#include "spectral/dominant.hpp"
#include "spectral/laplacian.hpp"

namespace edgetune::detail {

/// The eigenproblem (sign * L + diag(shift)) x = lambda diag(mass) x.
struct Pencil {
  const Laplacian& laplacian;
  double sign;
  Vector shift;
  Vector mass;
};

struct TopModeGoal {
  double upper_bound;  ///< No eigenvalue lies above this.
  double tolerance;    ///< Stop when residual <= tolerance * |value|.
  bool needs_vector = false;
};

/// The pencil's largest eigenpair. Lanczos finds it where it stands apart. Where it tops a cluster,
/// as on a grid, Spectra finds it on a shifted inverse. Throws NumericalError if neither does.
Eigenpair top_mode(const Pencil& pencil, const Vector& start, const TopModeGoal& goal);

}  // namespace edgetune::detail
