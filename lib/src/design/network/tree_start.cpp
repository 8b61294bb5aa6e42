#include "design/network/refinement.hpp"
#include "design/network/starts.hpp"
#include "network/matched_tree.hpp"

namespace edgetune::detail {

bool tree_start(AveragingStudy& study, const Evaluator& evaluator, const Candidate& /*scalar*/,
                Candidate& candidate) {
  constexpr double far_below =
      1e-3;  // Of the tolerance: what idles, or is left of theta, must not show.
  constexpr double theta_for_range = 0.98;
  const DesignSpace& space = study.space;
  if (space.redundant) return false;
  study.context.begin("matching a tree");
  const Conditions conditions = study.conditions(evaluator.goal);
  const Curvature& range = conditions.curvature;
  Vector curvatures(space.groups.node_count);
  for (int i = 0; i < count(curvatures); ++i)
    curvatures[i] = conditions.worst_case ? std::sqrt(range.alpha(i) * range.beta(i))
                                          : (range.alpha(i) + range.beta(i)) / 2;
  const double negligible = std::clamp(far_below * conditions.tolerance, 1e-15, 1e-9);
  const Vector penalties =
      matched_tree(bipartite_graph(space.groups), study.centre().sweep, curvatures, negligible);

  const bool is_exact = width_of(range) == 1 && conditions.loss == 0 && !conditions.theta;
  const double gamma = sum(penalties) / space.groups.node_count;
  candidate = {{scaled(penalties, 1 / gamma)},
               {gamma, conditions.theta.value_or(is_exact ? 1 - negligible : theta_for_range)}};
  Evaluator fixed = evaluator;
  fixed.goal.theta = candidate.parameters.theta;
  is_exact ? fixed.retune(candidate, gamma) : evaluator.retune(candidate);
  return true;
}

/// No weights end before news has crossed the network. The smooth start stays at least twice above
/// that limit, and only a long refinement comes nearer.
bool tree_is_out_of_reach(AveragingStudy& study, const Evaluator& evaluator, const Candidate& tree,
                          const Candidate& best) {
  constexpr double smooth_over_limit = 2;
  const double iterations = tree.parameters.iterations;
  const bool has_start = best.parameters.iterations < infinity;
  const double start =
      has_start ? best.parameters.iterations : smooth_over_limit * (study.centre().diameter + 1);
  return iterations <
         refined_share(study.space, study.conditions(evaluator.goal), std::max(start, iterations)) *
             start;
}

}  // namespace edgetune::detail
