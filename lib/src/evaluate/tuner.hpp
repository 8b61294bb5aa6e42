// The search for the gamma and theta with the fewest iterations.
#pragma once

#include "evaluate/measurement.hpp"

namespace edgetune::detail {

struct TuningTask {
  std::optional<double> gamma{};  ///< Held fixed where it is given.
  std::optional<double> theta{};
  RunLimits limits{};
  /// How many settings it may try. With 0 the length of the first run decides, and the search is
  /// the one for a rugged landscape: under constraints the best theta can be anywhere, and runs
  /// differ widely in length.
  int evaluations = 0;
};

/// Starts from `best` and improves it in place, so that a stop keeps what was found.
void tune(Trials& trials, const TuningTask& task, Parameters& best);

}  // namespace edgetune::detail
