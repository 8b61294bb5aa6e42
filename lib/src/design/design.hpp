// `design`, for a caller that needs fewer figures. The design itself is the same.
#pragma once

#include <edgetune/design.hpp>

#include "design/pipeline.hpp"

namespace edgetune::detail {

Design design_network(const Network& network, const DesignOptions& options, Figures figures);
ProblemDesign design_problem(const ProblemData& problem, const DesignOptions& options,
                             Figures figures);

}  // namespace edgetune::detail
