#pragma once

#include "admm/mixing_trials.hpp"
#include "evaluate/conditions.hpp"
#include "evaluate/study.hpp"

namespace edgetune::detail {

/// A method with a mixing matrix, on averaging. A candidate has the weights of L on pairs, and its
/// gamma is the step, which is NaN where every run diverges. There is no theta. The topology must
/// outlive the study.
Study mixing_study(const Topology& pairs, Algorithm method, const Conditions& conditions, int runs);

}  // namespace edgetune::detail
