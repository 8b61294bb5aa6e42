#include "design/network/refinement.hpp"
#include "design/network/starts.hpp"
#include "network/matched_tree.hpp"

namespace edgetune::detail {
namespace {

/// Where some links lose more than others, it takes the paths on which news travel the fastest.
Sweep tree_for(NetworkSubject& subject, const Graph& graph) {
  const Sweep& shortest = subject.centre().sweep;
  const LossRates& loss = subject.conditions.loss;
  if (!loss.varies()) return shortest;
  return sweep_by_length(graph, shortest.order[0],
                         Losses(loss, subject.space.groups, Random(0)).delays());
}

bool match_tree(NetworkSubject& subject, Measured& candidate) {
  constexpr double theta_for_range = 0.98;
  const DesignSpace& space = subject.space;
  if (space.redundant) return false;
  subject.study.context.begin("matching a tree");
  const Conditions& conditions = subject.conditions;
  const double negligible = negligible_at(conditions.tolerance);
  const Graph graph = bipartite_graph(space.groups);
  const Vector penalties =
      matched_tree(graph, tree_for(subject, graph),
                   conditions.middle_curvatures(space.groups.node_count), negligible);

  const bool is_exact =
      width_of(conditions.curvature) == 1 && !conditions.loss.any() && !conditions.theta;
  const double gamma = sum(penalties) / space.groups.node_count;
  candidate = {{{scaled(penalties, 1 / gamma)},
                {gamma, conditions.theta.value_or(is_exact ? 1 - negligible : theta_for_range)}}};
  Study fixed = subject.study;
  fixed.goal.theta = candidate.parameters.theta;
  is_exact ? retune(fixed, candidate, gamma) : retune(subject.study, candidate);
  // Losses damp a run too, but the links may get better.
  if (conditions.loss.any()) subject.reserve().damp(subject.study, candidate);
  return true;
}

/// The smooth start is skipped only where nothing would refine it. To a tight tolerance it takes at
/// least twice the diameter, and more with a range of curvatures. A loose tolerance is met before
/// news has crossed the network.
bool tree_is_out_of_reach(NetworkSubject& subject, const Measured& tree, const Measured& best) {
  constexpr double tight = 1e-6;
  const Conditions& conditions = subject.conditions;
  if (conditions.budget > 0) return false;
  const double own = tree.score();
  if (const double start = best.score(); start < infinity)
    return own < refined_share(subject.space, conditions, std::max(start, own)) * start;
  const double smooth =
      2 * std::pow(width_of(conditions.curvature), 1.0 / 6) * (subject.centre().diameter + 1);
  return conditions.tolerance <= tight && refined_share(subject.space, conditions, smooth) == 1 &&
         own < smooth;
}

}  // namespace

Start tree_start(NetworkSubject& subject) {
  return {Metric::scalar,
          [&](const Measured& /*best*/, Measured& made) { return match_tree(subject, made); },
          std::bind_front(tree_is_out_of_reach, std::ref(subject))};
}

}  // namespace edgetune::detail
