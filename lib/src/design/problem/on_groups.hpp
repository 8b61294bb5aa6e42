#pragma once

#include "design/problem/search.hpp"

namespace edgetune::detail {

inline SearchRules rules_of(const DesignOptions& options) {
  return {options.metric, options.symmetric, options.redundant};
}

/// Divides the instances, runs the pipeline on one set of groups, and fills in the result.
ProblemDesign design_on_groups(const ProblemData& problem, const DesignOptions& options,
                               Figures figures);

}  // namespace edgetune::detail
