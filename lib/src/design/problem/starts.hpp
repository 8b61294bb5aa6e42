// Each start of a design for a problem is one file, and a line of `problem_starts` for each shape.
// The rivals with fixed penalties are starts too.
#pragma once

#include "design/pipeline.hpp"

namespace edgetune::detail {

struct ProblemSearch;

/// Over a network: the sums of the nodes' curvatures along a tree.
Start tree_start(const ProblemSearch& search, Metric shape);
/// Rounds that move the penalties towards the curvature that the local steps show.
Start matched_start(const ProblemSearch& search, Metric shape);
/// For a coordinator: the whole design on the usual groups.
Start usual_groups_start(const ProblemSearch& search, Metric shape);

inline std::vector<Start> problem_starts(const ProblemSearch& search) {
  using enum Metric;
  return {matched_start(search, diagonal),    usual_groups_start(search, diagonal),
          tree_start(search, matrix),         matched_start(search, matrix),
          usual_groups_start(search, matrix), tree_start(search, member),
          matched_start(search, member)};
}

/// The count on the test set after matching alone, from the search's result. NaN where a
/// coordinator is no option, or the user has asked for a certain shape.
double iterations_with_coordinator(const ProblemSearch& search, const Measured& best);

}  // namespace edgetune::detail
