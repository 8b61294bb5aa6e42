#pragma once

#include <edgetune/design.hpp>

#include "evaluate/measurement.hpp"

namespace edgetune::detail {

/// A row of the table, from a measurement on the test set.
Score score_of(const Measured& candidate);

/// Where the mean on new instances should lie. `is_guess` says that all are copies of one, and
/// `may_have_tail` that other constraints could bind. No instance may be in both measurements.
std::array<double, 2> interval_of(const Measurement& test, const Measurement& validation,
                                  bool is_guess, bool may_have_tail);

}  // namespace edgetune::detail
