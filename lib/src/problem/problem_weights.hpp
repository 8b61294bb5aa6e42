// Between a Weighting, which names its variables, and the indices that the iteration runs on.
#pragma once

#include "problem/problem_data.hpp"
#include "problem/sharing.hpp"

namespace edgetune::detail {

/// Variables with the same holders form a set. Without a network a set is one group. With one, the
/// grouping is applied to the links among its holders.
Weighting heuristic_weights(const ProblemData& problem, Heuristic heuristic, Grouping grouping,
                            Context& context);

/// Uniform weights on those groups, with a pair for each link that they leave out.
Weighting redundant_weights(const ProblemData& problem, Grouping grouping);

/// A heuristic that follows the network, on any groups. It leaves out their variables.
Weighting weights_on(const ProblemData& problem, const Groups& groups, Heuristic heuristic,
                     Context& context);

/// What tables call these groups: a grouping's name, "shared" without a network, or "custom".
std::string_view name_of_groups(const ProblemData& problem, const Groups& groups);

struct BoundWeights {
  std::vector<std::vector<int>> variables;  ///< For each group, or one list for all.
  std::vector<std::vector<int>> parts;      ///< As in Sharing.
  Sharing sharing;
  Penalties penalties;
};

/// Refuses weights that were made for other nodes or variables, or that need a missing link.
BoundWeights bind(const ProblemData& problem, const Weighting& weighting);

/// Checks the weights, and spells out the variables that they leave implied.
Weighting with_named_variables(const ProblemData& problem, Weighting weighting);

/// The same groups and variables, with other penalties.
Weighting with_penalties(Weighting weighting, const Penalties& penalties);

/// The shape in which penalties tune themselves: the richest that the nodes' solvers take, unless a
/// matrix would tie a large node's blocks together.
Metric usual_tuning_shape(const ProblemData& problem);

/// The holders of each set of shared variables, in rising order.
std::vector<std::vector<int>> holder_sets(const ProblemData& problem);

}  // namespace edgetune::detail
