// The one comparison, which serves the descent, the choice, the verdict and the payback. Both sides
// ran on the same problems, so the noise of log(gain) is estimated by leaving out one pair at a
// time (the jackknife), and its interval is Student's.
#pragma once

#include <edgetune/design.hpp>

#include "evaluate/measurement.hpp"

namespace edgetune::detail {

struct Comparison {
  /// Ours is worth having in place of something simpler.
  bool favours_ours() const {
    return (finding == Finding::faster || finding == Finding::unknown) && gain > 1.01;
  }

  double gain;  ///< Their score over ours, and under a budget their error over ours.
  /// At 95%. It is open on the side of a run that was given up, and on both for a single problem.
  std::array<double, 2> interval;
  Finding finding;
};

/// Throws std::logic_error unless both are of the same set.
Comparison compare(const Measurement& ours, const Measurement& theirs);

/// How many standard errors of the mean of so many values hold the true one, in 95% of samples.
double student_factor(int values);

}  // namespace edgetune::detail
