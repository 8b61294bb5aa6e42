// Where the search for gamma and theta starts on a network.
#pragma once

#include "evaluate/conditions.hpp"

namespace edgetune::detail {

struct Shape {
  Vector values;    ///< One a node vertex.
  double quotient;  ///< x^T L x / x^T M x
};

/// Near the slowest mode of L x = lambda M x, for a diagonal M. It costs a factorization.
Shape slowest_shape(const Laplacian& laplacian, const Vector& mass);

/// The parameters that damp the slowest mode almost critically.
Parameters damped_guess(const Laplacian& laplacian, const Conditions& conditions);

/// These weights, with the same guess from the distance from the rim in place of the slowest mode.
/// It costs one product.
Candidate roughly_guessed(const DesignSpace& space, Vector weights, const Conditions& conditions);

}  // namespace edgetune::detail
