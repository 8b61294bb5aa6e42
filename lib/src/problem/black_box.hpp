// Costs that are known only by a solver for their local step. J is a difference quotient, which
// takes one more step with a slightly different pull.
#pragma once

#include <edgetune/problem.hpp>

#include "problem/instance.hpp"

namespace edgetune::detail {

struct BlackBox {
  LocalSolver solver;
  int instance_count = 1;
  Metric metric = Metric::scalar;  ///< The richest that the solver takes.
  double work_per_node = 0;
  bool is_reentrant = false;
  Vector solution{};  ///< One value a variable, where the caller knows it.
  double size = 0;    ///< That the data suggest for a variable, where there are any.
};

/// `tilt` adds a linear term to the costs, one number a copy. It must sum to 0 over the copies of
/// each variable, so that the solution stays where it is.
std::shared_ptr<Instance> black_box_instance(const Holdings& holdings, BlackBox box, int instance,
                                             Vector tilt = {});

}  // namespace edgetune::detail
