// The matched tree of network/matched_tree.hpp holds for matrices too.
#include <map>

#include "design/problem/responses.hpp"
#include "design/problem/search.hpp"
#include "design/problem/starts.hpp"
#include "network/matched_tree.hpp"
#include "network/weighting.hpp"

namespace edgetune::detail {
namespace {

/// For each incidence, its node's own curvature on its variables, under one rho. Empty where a run
/// fails.
std::vector<Vector> node_curvatures(ProblemSubject& subject, const Goal& goal) {
  const Sharing& sharing = subject.sharing;
  const Candidate plain = subject.one_rho(goal);
  const Method method = subject.method(plain, goal, Stream::training);
  // A constraint has an infinite curvature, and a linear cost none. Differences resolve less.
  const double widest = subject.problem().is_black_box() ? 1e5 : 1e10;
  const auto ratio = [&](double measured) { return std::clamp(measured, 1 / widest, widest); };
  std::vector<Vector> blocks = measure_responses(subject, method, subject.some_validation(4),
                                                 {20, 1, sharing.largest_incidence()})
                                   .blocks;
  Vector degrees(sharing.copy_count());
  for (const int copy : sharing.copy) degrees[copy] += method.gamma;
  subject.context.parallel_for(count(blocks), [&](int k) {
    const Vector penalty =
        block_of(sharing, k, slice(degrees, sharing.copy_begin, sharing.groups.members[k]));
    blocks[k] = curvature_from(blocks[k], penalty, sharing.size_of(k), ratio, subject.context);
  });
  return blocks;
}

/// The groups that have the same variables, among the holders of those.
struct Layer {
  Groups groups;
  std::vector<int> incidences;  ///< Each of its own, among those of all groups.
  std::map<int, int> places;    ///< Of each holder.
};

std::map<int, Layer> layers_of(const Sharing& sharing, const Holdings& holdings) {
  std::map<int, Layer> by_first_variable;
  for (int j = 0; j < sharing.groups.size(); ++j) {
    const int first = sharing.groups.offsets[j];
    const int copy = sharing.copy[sharing.entry_begin[first]];
    Layer& layer =
        by_first_variable[holdings.of(sharing.groups.members[first])[holdings.copy_place[copy]]];
    std::vector<int> members;
    for (const int node : sharing.groups[j]) {
      layer.incidences.push_back(first + count(members));
      members.push_back(layer.places.try_emplace(node, count(layer.places)).first->second);
    }
    layer.groups.add(members);
    layer.groups.node_count = count(layer.places);
  }
  return by_first_variable;
}

/// Gives each incidence of the layer's tree the sum of the curvatures below it, and a weight of 1.
/// Returns the tree's depth.
int match_layer(const Layer& layer, Penalties& penalties) {
  const Graph graph = bipartite_graph(layer.groups);
  const Sweep sweep = find_centre(graph, layer.groups.node_count, !penalties.by_member).sweep;
  std::vector<Vector> below(graph.size());
  for (int k = 0; k < count(layer.incidences); ++k)
    below[layer.groups.members[k]] = penalties.metrics[layer.incidences[k]];
  climb_tree(graph, sweep, [&](int vertex, int parent, int k) {
    if (below[vertex].empty()) return;
    below[parent].resize(below[vertex].size());
    add_scaled(1, below[vertex], below[parent].data());
    penalties.metrics[layer.incidences[k]] = std::move(below[vertex]);
    penalties.weights[layer.incidences[k]] = 1;
  });
  return std::ranges::max(sweep.depth);
}

/// A group takes the sum of its members' penalties as its metric, and each member its share of the
/// diagonal as its weight. That is exact for a pair.
Penalties with_common_metrics(const Sharing& sharing, const Penalties& own) {
  Penalties common{own.weights, std::vector<Vector>(sharing.groups.size())};
  for (int k = 0; k < sharing.incidence_count(); ++k) {
    Vector& metric = common.metrics[sharing.group_of[k]];
    metric.resize(own.metrics[k].size());
    add_scaled(own.weights[k], own.metrics[k], metric.data());
  }
  for (int k = 0; k < sharing.incidence_count(); ++k) {
    const int size = sharing.size_of(k);
    double share = 0;
    for (int c = 0; c < size; ++c)
      share += diagonal_entry(own.metrics[k], size, c) /
               diagonal_entry(common.metric_of(sharing, k), size, c) / size;
    common.weights[k] = share * own.weights[k];
  }
  // An idle group's negligible scale belongs in its weights, where the summary looks for it.
  for (int j = 0; j < sharing.groups.size(); ++j) {
    const double scale = std::ranges::max(slice(own.weights, sharing.groups.offsets, j));
    common.metrics[j] = scaled(std::move(common.metrics[j]), 1 / scale);
    for (double& weight : slice(common.weights, sharing.groups.offsets, j)) weight *= scale;
  }
  return common;
}

bool match_tree(const ProblemSearch& search, Metric shape, const Measured& best,
                Measured& candidate) {
  const Study& study = search.study;
  ProblemSubject& subject = search.subject;
  const Sharing& sharing = subject.sharing;
  const PenaltySpace space = search.space(shape);
  const Goal& goal = study.goal;
  if (!subject.problem().network || search.rules.redundant ||
      sharing.largest_incidence() > space.largest_matrix)
    return false;
  subject.context.begin("matching a tree");
  const double negligible = negligible_at(goal.tolerance);
  Penalties penalties{.weights = Vector(sharing.incidence_count(), negligible),
                      .by_member = shape == Metric::member};
  penalties.metrics = node_curvatures(subject, goal);
  if (penalties.metrics.empty()) return false;
  int depth = 0;
  for (const auto& [variable, layer] : layers_of(sharing, subject.problem().holdings))
    depth = std::max(depth, match_layer(layer, penalties));
  if (!penalties.by_member) penalties = with_common_metrics(sharing, penalties);
  if (space.symmetric) tie_members(sharing.groups, penalties.weights, sharing.node_count());
  candidate = {{std::move(penalties), {1, goal.theta.value_or(1 - negligible)}}};
  to_usual_units(sharing, candidate);

  // Only costs without kinks are sure to converge without damping.
  if (!goal.theta && !subject.problem().may_have_limits()) {
    candidate.measurement = validate(study.giving_up_at(2 * depth + 4), candidate);
    if (goal.budget > 0 ? candidate.measurement.budget_error() < goal.tolerance
                        : candidate.score() <= depth + 2)
      return true;
  }
  candidate.parameters.theta = goal.theta.value_or(0.9);
  // Under active constraints it is mostly far off, and then not worth the tuning.
  const double iterations =
      validate(study.giving_up_at(rivals_iterations(best.score())), candidate).score;
  if (iterations > 3 * best.score()) return false;
  search.tune_start(candidate, iterations, best);
  return true;
}

}  // namespace

Start tree_start(const ProblemSearch& search, Metric shape) {
  const auto is_exact = [&](const Measured& tree, const Measured& /*best*/) {
    return !search.study.goal.theta && tree.parameters.theta > highest_theta;
  };
  return {shape, std::bind_front(match_tree, std::cref(search), shape), is_exact};
}

}  // namespace edgetune::detail
