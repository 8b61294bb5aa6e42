// Descends the log error of runs on the training instances, over log w, the metrics, log gamma and
// theta, with gradients from the adjoint. A run that lingers at a kink can give a gradient of any
// size, so only its direction is used, with a weight that grows with the run's count.
#pragma once

#include "evaluate/problem_study.hpp"

namespace edgetune::detail {

/// A matrix metric costs the square of a group's size in each iteration, and its cube in each step.
inline constexpr int usual_largest_matrix = 128;

/// What a descent may change.
struct Freedom {
  Metric shape_for(int dimension) const {
    return dimension > largest_matrix ? std::min(shape, Metric::diagonal) : shape;
  }

  Metric shape;
  int largest_matrix;
  bool symmetric;
  std::optional<double> theta;  ///< Held fixed where it is given.
  bool is_last = false;         ///< No richer metric will follow.
};

/// The smooth count on the validation instances. Runs that fall far behind `to_beat` are cut short.
double validated_iterations(Study& study, const Sharing& sharing, const Setting& setting,
                            double to_beat = infinity);

/// `best` must hold its validated count, and is only ever replaced
/// by a setting with a lower one. False where the budget allowed too few steps to converge.
bool descend(Study& study, const Sharing& sharing, const Freedom& freedom, Setting& best);

}  // namespace edgetune::detail
