// The search for the gamma and theta with the fewest iterations.
#pragma once

#include "evaluate/study.hpp"

namespace edgetune::detail {

/// Searches from the study's first guess, and then measures on the validation set. It works in
/// place, so that a stop keeps what was found, and holds a gamma that is given.
void tune(const Study& study, Measured& candidate, std::optional<double> gamma = std::nullopt);
/// The same, from the candidate's own parameters.
void retune(const Study& study, Measured& candidate, std::optional<double> gamma = std::nullopt);

/// Only where tuning is costly: true where one run at the first guess, which is cut short, lags
/// behind that count by more than tuning could make up.
bool is_far_behind(const Study& study, const Candidate& candidate, double best);

}  // namespace edgetune::detail
