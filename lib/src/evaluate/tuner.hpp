// The search for the gamma and theta with the fewest iterations.
#pragma once

#include "evaluate/study.hpp"

namespace edgetune::detail {

/// Searches from the study's first guess, and then measures on the validation set. It works in
/// place, so that a stop keeps what was found, and holds a gamma that is given.
void tune(const Study& study, Measured& candidate, std::optional<double> gamma = std::nullopt);
/// The same, from the candidate's own parameters.
void retune(const Study& study, Measured& candidate, std::optional<double> gamma = std::nullopt);

}  // namespace edgetune::detail
