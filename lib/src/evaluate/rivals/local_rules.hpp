// The rules that change penalties during a run with no global sum: ours, and three published ones.
// They are no penalties to hand to a solver, so a design has none of them among its baselines.
#pragma once

#include "evaluate/rivals/makers.hpp"

namespace edgetune::detail {

/// As `solve` runs it with `adapt` and no other option.
Candidate self_tuned(const Subject& subject, const Goal& goal);

std::vector<Candidate> local_rules(const Subject& subject, const Goal& goal);

/// The same search for each: a rule forgets its first rho, so a coarse one will do.
Measured from_best_start(const Study& study, const Candidate& rule);

}  // namespace edgetune::detail
