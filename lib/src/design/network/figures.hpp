#pragma once

#include <edgetune/design.hpp>

#include "design/network/subject.hpp"
#include "design/pipeline.hpp"

namespace edgetune::detail {

/// Fills in the spectrum and the rates of a result that has its weights, gamma and theta, and finds
/// the spectra of the rivals in hand. False where a figure did not converge. It stays NaN, and must
/// not cost the user the design.
bool record_rates(NetworkSubject& subject, Rivals& rivals, Design& result);

void record_counts(const Tested& design, Design& result);

/// A rival that was not tuned has only its spectrum.
void record_baselines(NetworkSubject& subject, Rivals& rivals, const Outcome& found,
                      Design& result);

}  // namespace edgetune::detail
