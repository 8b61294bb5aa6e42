#include "design/problem/search.hpp"

#include "design/problem/starts.hpp"
#include "support/budget.hpp"

namespace edgetune::detail {

void validate_rules(const ProblemData& problem, const SearchRules& rules, bool has_coordinator) {
  for (const Metric shape : rules.shapes) {
    if (shape <= problem.richest_metric()) continue;
    refuse("the problem's solver takes no metric richer than {}, so it cannot have {}",
           to_string(problem.richest_metric()), to_string(shape));
  }
  if (rules.symmetric &&
      (has_coordinator || std::ranges::count(rules.shapes, Metric::member) > 0)) {
    refuse("`symmetric` gives all members one penalty, and {} gives each its own: choose one",
           has_coordinator ? "the grouping coordinator" : "the metric member");
  }
}

SearchRules with_usual_shape(const ProblemData& problem, SearchRules rules) {
  if (rules.shapes.empty() && Blocks::of(problem)) rules.shapes = {Metric::diagonal};
  return rules;
}

Metric richest_of(const SearchRules& rules) {
  return rules.shapes.empty() ? Metric::member : std::ranges::max(rules.shapes);
}

ProblemSearch::ProblemSearch(ProblemSubject& subject, const Goal& goal, bool has_rivals)
    : subject(subject),
      study(subject.study(goal)),
      rivals(study, Subject::of(subject),
             has_rivals       ? Rivals::every
             : goal.is_frugal ? 0
                              : 1),
      designer(study, rivals, {subject.one_rho(goal)}),
      has_rivals(has_rivals) {}

void ProblemSearch::run(SearchRules given) {
  rules = std::move(given);
  const Sharing& sharing = subject.sharing;
  const Metric usual = sharing.has_parts ? Metric::member : Metric::matrix;
  const int largest_matrix = freedom(usual).largest_matrix;
  const bool takes_matrix = std::ranges::any_of(indices(sharing.incidence_count()), [&](int k) {
    return sharing.size_of(k) > 1 && sharing.size_of(k) <= largest_matrix;
  });
  const Metric wanted = rules.shapes.empty() ? usual : std::ranges::max(rules.shapes);
  richest = std::min(
      {wanted, subject.problem().richest_metric(), takes_matrix ? wanted : Metric::diagonal});
  designer.search<ProblemSearch>(*this, problem_starts, richest, [&](Measured& best, Metric shape) {
    subject.context.begin(fmt::format("designing a {} metric", to_string(shape)));
    return !is_own_shape(shape) || descend(subject, study, freedom(shape), best);
  });
}

void ProblemSearch::tune_start(Measured& start, double iterations) const {
  Study brief = study.giving_up_at(rivals_iterations(designer.best().score()));
  brief.plan.evaluations = affordable(at_effort(subject.context, 4e3), iterations, 1, 16);
  retune(brief, start);
}

Freedom ProblemSearch::freedom(Metric shape) const {
  const bool is_asked = !rules.shapes.empty() || subject.sharing.has_parts;
  return {shape, is_asked ? subject.sharing.largest_incidence() : usual_largest_matrix,
          rules.symmetric, shape == richest || std::ranges::count(rules.shapes, shape) > 0};
}

}  // namespace edgetune::detail
