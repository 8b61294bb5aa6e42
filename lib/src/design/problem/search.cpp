#include "design/problem/search.hpp"

#include "design/problem/starts.hpp"
#include "evaluate/problem_outages.hpp"

namespace edgetune::detail {

void validate_rules(const ProblemData& problem, const SearchRules& rules, bool has_coordinator) {
  if (rules.shape > problem.richest_metric()) {
    refuse("the problem's solver takes no metric richer than {}, so it cannot have {}",
           to_string(problem.richest_metric()), to_string(rules.shape.value_or(Metric::scalar)));
  }
  if (rules.symmetric && (has_coordinator || rules.shape == Metric::member)) {
    refuse("`symmetric` gives all members one penalty, and {} gives each its own: choose one",
           has_coordinator ? "the grouping coordinator" : "the metric member");
  }
}

SearchRules with_usual_shape(const ProblemData& problem, SearchRules rules) {
  if (!rules.shape && Blocks::of(problem)) rules.shape = Metric::diagonal;
  return rules;
}

ProblemSearch::ProblemSearch(ProblemSubject& subject, const Goal& goal, SearchRules rules,
                             bool has_rivals)
    : subject(subject), study(subject.study(goal)), rules(rules), has_rivals(has_rivals) {
  const Sharing& sharing = subject.sharing;
  const Metric usual = sharing.has_parts ? Metric::member : Metric::matrix;
  const int largest_matrix = space(usual).largest_matrix;
  const bool takes_matrix = std::ranges::any_of(indices(sharing.incidence_count()), [&](int k) {
    return sharing.size_of(k) > 1 && sharing.size_of(k) <= largest_matrix;
  });
  const Metric wanted = rules.shape.value_or(usual);
  richest = std::min(
      {wanted, subject.problem().richest_metric(), takes_matrix ? wanted : Metric::diagonal});
  if (!rules.redundant || !subject.problem().network) return;
  outages = outages_of(sharing, subject.context);
  if (outages->spare.size() == 0) outages.reset();
}

Pipeline ProblemSearch::pipeline() const {
  const int rivals = has_rivals ? Rivals::every : static_cast<int>(!study.goal.is_frugal);
  return {.study = study,
          .rivals = {study, Subject::of(subject), rivals},
          .first = subject.one_rho(study.goal),
          // Where no limit binds, a search would only drive the penalties to zero.
          .starts = subject.is_slack() ? std::vector<Start>() : problem_starts(*this),
          .descend =
              [this](Measured& best, Metric shape, const std::deque<Rival>& tuned) {
                study.context.begin(fmt::format("designing a {} metric", to_string(shape)));
                return subject.is_slack() || !is_own_shape(shape) ||
                       descend(subject, study, space(shape), tuned, best);
              },
          // One hard instance can decide an error, and the next one may go the other way.
          .least_unproven_gain = study.goal.budget > 0 ? 4.0 : 1.0,
          .richest = richest,
          .outages = [this]() -> const Outages& { return outages.value(); },
          .is_hardened = outages.has_value()};
}

void ProblemSearch::tune_start(Measured& start, double iterations, const Measured& best) const {
  Study brief = study.giving_up_at(rivals_iterations(best.score()));
  brief.plan.evaluations =
      Plan(subject.context).settings_for_start.buys(study.goal.run_length(iterations));
  retune(brief, start);
}

PenaltySpace ProblemSearch::space(Metric shape) const {
  const bool is_asked = rules.shape || subject.sharing.has_parts;
  return {shape, is_asked ? subject.sharing.largest_incidence() : usual_largest_matrix,
          rules.symmetric, shape == richest, outages ? &*outages : nullptr};
}

}  // namespace edgetune::detail
