// Descends the log error of runs on the training instances, over log w, the metrics, log gamma and
// theta, with gradients from the adjoint. A run that lingers at a kink can give a gradient of any
// size, so only its direction is used, with a weight that grows with the run's count.
#pragma once

#include "evaluate/failures.hpp"
#include "evaluate/rivals/rivals.hpp"

namespace edgetune::detail {

/// A matrix metric costs the square of a group's size in each iteration, and its cube in each step.
inline constexpr int usual_largest_matrix = 128;

/// What a descent may change.
struct PenaltySpace {
  Metric shape_for(int dimension) const {
    return dimension > largest_matrix ? std::min(shape, Metric::diagonal) : shape;
  }

  /// The same penalties, with the owners that this shape has.
  Penalties shaped(const Sharing& sharing, const Penalties& penalties) const {
    return shape == Metric::member || sharing.has_parts ? by_member(sharing, penalties) : penalties;
  }

  Metric shape;
  int largest_matrix;
  bool symmetric;
  bool is_wanted = false;            ///< Otherwise it only leads to a richer shape.
  const Outages* outages = nullptr;  ///< With these, it is hardened.
};

/// Moves the geometric means of the weights and of the metrics' diagonals into gamma, which can
/// then be compared with a single rho. The penalties stay the same.
void to_usual_units(const Sharing& sharing, Candidate& candidate);

/// `best` must hold its count on the validation set, and is only ever replaced by a candidate whose
/// count there is about as low, or lower. False where the budget allowed too few steps to converge,
/// which at low effort are none.
bool descend(ProblemSubject& subject, const Study& study, const PenaltySpace& space,
             const std::deque<Rival>& rivals, Measured& best);

}  // namespace edgetune::detail
