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

}  // namespace

bool usual_groups_start(ProblemSearch& search, Metric shape, const Study& study,
                        Measured& candidate) {
  ProblemSubject& subject = search.subject;
  if (!subject.sharing.has_parts || shape != std::min(search.richest, Metric::matrix)) return false;
  const ProblemData& problem = subject.problem();
  const BoundWeights groups = bind(
      problem, heuristic_weights(problem, Heuristic::uniform, Grouping::greedy, subject.context));
  ProblemSubject usual(subject, groups);
  ProblemSearch on_usual(usual, study.goal, search.has_rivals);
  on_usual.run({shape == Metric::matrix ? std::vector<Metric>() : std::vector{shape}});
  on_usual.designer.tune();
  on_usual.designer.choose(on_usual.richest);
  if (search.has_rivals) subject.context.iterations -= on_usual.rivals.iterations();
  const Candidate& best = on_usual.designer.best();
  candidate = {{for_coordinator(groups.sharing, best.penalties, subject.sharing), best.parameters}};
  to_usual_units(subject.sharing, candidate);
  candidate.measurement = validate(study, candidate);
  return true;
}

double iterations_with_coordinator(ProblemSearch& search) {
  constexpr int largest_node = 4 * usual_largest_matrix;
  ProblemSubject& subject = search.subject;
  const ProblemData& problem = subject.problem();
  if (problem.network || subject.sharing.has_parts || search.rules.symmetric ||
      !search.rules.shapes.empty() || problem.richest_metric() < Metric::member)
    return not_a_number;
  const BoundWeights group =
      bind(problem,
           heuristic_weights(problem, Heuristic::uniform, Grouping::coordinator, subject.context));
  if (group.sharing.largest_incidence() > largest_node) return not_a_number;
  ProblemSubject central(subject, group);
  ProblemSearch trial(central, search.study.goal, false);
  trial.richest = Metric::member;
  const Candidate& best = search.designer.best();
  Measured matched{
      {for_coordinator(subject.sharing, best.penalties, group.sharing), best.parameters}};
  trial.designer.adopt(matched);
  if (!matched_start(trial, Metric::member, trial.study, matched)) return not_a_number;
  const Measurement card = test(trial.study, matched);
  return card.all_converged() ? card.mean() : not_a_number;
}

}  // namespace edgetune::detail
