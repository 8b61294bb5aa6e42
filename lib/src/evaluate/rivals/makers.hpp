// Each rival is one file that defines its maker, and one row of the table in rivals.cpp. A maker
// returns the rival's variants, of which the fastest counts, or none where it does not apply.
#pragma once

#include "evaluate/study.hpp"

namespace edgetune::detail {

using Variants = std::vector<Candidate>;

Variants uniform_weights(Study& study);
Variants one_rho(Study& study);
Variants betweenness(Study& study);
Variants betweenness_max(Study& study);
Variants either_betweenness(Study& study);
Variants residual_balancing(Study& study);
Variants scaled_rho(Study& study);
Variants anderson_acceleration(Study& study);

}  // namespace edgetune::detail
