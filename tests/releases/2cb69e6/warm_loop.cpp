// A controller's loop, as it was written against this release.
#include <edgetune/edgetune.hpp>

int main() {
  const auto problem = edgetune::read_problem("data/tanks.json");
  const edgetune::DesignOptions options{.grouping = edgetune::Grouping::coordinator,
                                        .effort = edgetune::Effort::low};
  const edgetune::ProblemDesign made = edgetune::design(problem, options);
  const edgetune::Score& one_rho = made.baselines.at(0);
  if (one_rho.kind != edgetune::Kind::one_rho || !(made.iterations < one_rho.iterations)) return 1;
  if (!(made.payback_solves > 0 && made.iterations_interval[0] <= made.iterations)) return 2;

  edgetune::SolveOptions next;
  for (; next.instance < problem.instance_count(); ++next.instance) {
    const edgetune::Solution solved = edgetune::solve(made.weighting(), problem, next);
    if (solved.status != edgetune::Status::converged) return 3;
    next.state = solved.state;
  }
}
