// Each start of a design for a problem is one file, and a row of this table for each shape. The
// rivals with fixed penalties are starts too.
#pragma once

#include <array>

#include "design/designer.hpp"

namespace edgetune::detail {

struct ProblemSearch;

/// Over a network: the sums of the nodes' curvatures along a tree.
bool tree_start(ProblemSearch& search, Metric shape, const Study& study, Measured& candidate);
bool tree_is_exact(ProblemSearch& search, const Study& study, const Measured& tree,
                   const Measured& best);

/// Rounds that move the penalties towards the curvature that the local steps show.
bool matched_start(ProblemSearch& search, Metric shape, const Study& study, Measured& candidate);

/// For a coordinator: the whole design on the usual groups.
bool usual_groups_start(ProblemSearch& search, Metric shape, const Study& study,
                        Measured& candidate);

/// The count on the test set after matching alone, from the search's result. NaN where a
/// coordinator is no option, or the user has asked for a certain shape.
double iterations_with_coordinator(ProblemSearch& search);

template <auto Make, Metric Shape>
constexpr Start<ProblemSearch> row(decltype(&tree_is_exact) is_out_of_reach = nullptr) {
  return {Shape,
          [](ProblemSearch& search, const Study& study, Measured& candidate) {
            return Make(search, Shape, study, candidate);
          },
          is_out_of_reach};
}

inline constexpr std::array problem_starts{row<matched_start, Metric::diagonal>(),
                                           row<usual_groups_start, Metric::diagonal>(),
                                           row<tree_start, Metric::matrix>(tree_is_exact),
                                           row<matched_start, Metric::matrix>(),
                                           row<usual_groups_start, Metric::matrix>(),
                                           row<tree_start, Metric::member>(tree_is_exact),
                                           row<matched_start, Metric::member>()};

}  // namespace edgetune::detail
