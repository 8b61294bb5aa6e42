#pragma once

#include "admm/adaptation.hpp"
#include "admm/penalty_tuner.hpp"

namespace edgetune::detail {

/// Gives each incidence of a run its PenaltyTuner, as each agent has for its own.
Adaptation self_tuning(const TuningRule& rule);

}  // namespace edgetune::detail
