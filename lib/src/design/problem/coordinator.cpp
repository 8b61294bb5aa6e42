// A design on the usual groups is a coordinator's too, so that one is never slower.
// The same step shows the user of the usual groups what a coordinator would gain.
#include "design/problem/search.hpp"
#include "design/problem/starts.hpp"

namespace edgetune::detail {
namespace {

/// Without a network each copy is in one group, so a node's matrix holds all its penalties.
Penalties for_coordinator(const Sharing& usual, const Penalties& penalties,
                          const Sharing& coordinator) {
  const bool is_diagonal = penalties.shape(usual) <= Metric::diagonal;
  std::vector<int> place(usual.copy_count());
  Penalties own{.weights = Vector(coordinator.incidence_count(), 1), .by_member = true};
  for (int k = 0; k < coordinator.incidence_count(); ++k) {
    const std::size_t size = coordinator.size_of(k);
    const std::size_t stride = is_diagonal ? 0 : size;
    Vector& metric = own.metrics.emplace_back(std::max(size, size * stride));
    for (int c = 0; c < coordinator.size_of(k); ++c)
      place[coordinator.copy[coordinator.entry_begin[k] + c]] = c;
    for (const int part : usual.incidences_of(coordinator.groups.members[k])) {
      const auto copies = slice(usual.copy, usual.entry_begin, part);
      for_each_in(penalties.metric_of(usual, part), count(copies), [&](int a, int b, double value) {
        metric[place[copies[a]] * stride + place[copies[b]]] = penalties.weights[part] * value;
      });
    }
  }
  return own;
}

bool design_on_usual_groups(const ProblemSearch& search, Metric shape, const Measured& /*best*/,
                            Measured& candidate) {
  ProblemSubject& subject = search.subject;
  if (!subject.sharing.has_parts || shape != std::min(search.richest, Metric::matrix)) return false;
  const ProblemData& problem = subject.problem();
  const BoundWeights groups = bind(
      problem, heuristic_weights(problem, Heuristic::uniform, Grouping::greedy, subject.context));
  ProblemSubject usual(subject, groups);
  const ProblemSearch on_usual(usual, search.study.goal,
                               {shape == Metric::matrix ? std::nullopt : std::optional(shape)},
                               search.has_rivals);
  Pipeline pipeline = on_usual.pipeline();
  const Measured best = search_and_choose(pipeline);
  if (search.has_rivals) subject.context.iterations -= pipeline.rivals.iterations();
  candidate = {{for_coordinator(groups.sharing, best.penalties, subject.sharing), best.parameters}};
  to_usual_units(subject.sharing, candidate);
  candidate.measurement = validate(search.study, candidate);
  return true;
}

}  // namespace

Start usual_groups_start(const ProblemSearch& search, Metric shape) {
  return {shape, std::bind_front(design_on_usual_groups, std::cref(search), shape)};
}

double iterations_with_coordinator(const ProblemSearch& search, const Measured& best) {
  constexpr int largest_node = 4 * usual_largest_matrix;
  ProblemSubject& subject = search.subject;
  const ProblemData& problem = subject.problem();
  if (problem.network || search.study.goal.budget > 0 || subject.is_slack() ||
      subject.sharing.has_parts || search.rules.symmetric || search.rules.shape ||
      problem.richest_metric() < Metric::member)
    return not_a_number;
  const BoundWeights group =
      bind(problem,
           heuristic_weights(problem, Heuristic::uniform, Grouping::coordinator, subject.context));
  if (group.sharing.largest_incidence() > largest_node) return not_a_number;
  ProblemSubject central(subject, group);
  ProblemSearch trial(central, search.study.goal, {}, search.has_rivals);
  trial.richest = Metric::member;
  const Measured same{
      {for_coordinator(subject.sharing, best.penalties, group.sharing), best.parameters},
      best.measurement};
  Measured matched;
  if (!matched_start(trial, Metric::member).make(same, matched)) return not_a_number;
  const Measurement card = test(trial.study, matched);
  return card.all_converged() ? card.mean() : not_a_number;
}

}  // namespace edgetune::detail
