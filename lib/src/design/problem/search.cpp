#include "design/problem/search.hpp"

#include "design/problem/descent.hpp"
#include "design/problem/starts.hpp"

namespace edgetune::detail {

void validate_metric(const ProblemData& problem, std::optional<Metric> wanted) {
  if (wanted <= problem.richest_metric()) return;
  refuse("the problem's solver takes no metric richer than {}, so it cannot have {}",
         to_string(problem.richest_metric()), to_string(*wanted));
}

ProblemSearch::ProblemSearch(ProblemStudy& study, const Goal& goal, int most_iterations,
                             bool has_rivals)
    : study(study),
      evaluator(study, goal, most_iterations),
      rivals(evaluator, Subject::problem, has_rivals ? Rivals::every : 1),
      designer(evaluator, rivals,
               {uniform_weights(study).at(0).penalties, {1, goal.theta.value_or(0.5)}}) {}

void ProblemSearch::run(std::optional<Metric> wanted, Metric of_solver, bool symmetric) {
  const Sharing& sharing = study.sharing;
  const int largest_matrix = wanted ? sharing.largest_incidence() : usual_largest_matrix;
  const bool takes_matrix = std::ranges::any_of(indices(sharing.groups.size()), [&](int j) {
    return sharing.dimension(j) > 1 && sharing.dimension(j) <= largest_matrix;
  });
  richest = std::min(
      {wanted.value_or(of_solver), of_solver, takes_matrix ? Metric::matrix : Metric::diagonal});
  designer.search<ProblemStudy>(study, problem_starts, richest, [&](Candidate& best, Metric shape) {
    study.context.begin(fmt::format("designing a {} metric", to_string(shape)));
    return descend(study, evaluator, {shape, largest_matrix, symmetric, shape == richest}, best);
  });
}

}  // namespace edgetune::detail
