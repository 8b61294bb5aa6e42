#pragma once

#include <edgetune/design.hpp>

#include "design/network/search.hpp"

namespace edgetune::detail {

/// Fills in the spectrum, the rates, the counts and the baselines of a result that has its weights,
/// gamma and theta. False where a figure did not converge. It stays NaN, and must not cost the user
/// the design.
bool record_figures(NetworkSubject& subject, NetworkSearch& search, bool with_worst_case,
                    Design& result);

}  // namespace edgetune::detail
