#include "admm/drawn_trials.hpp"

#include "problem/builtin.hpp"

namespace edgetune::detail {

DrawnTrials::DrawnTrials(const Groups& groups, Vector weights, Source source, int size,
                         Losses losses, Context& context, Adaptation adaptation)
    : Trials(context, size, source.work),
      source_(std::move(source)),
      sharing_(Holdings::full(groups.node_count, source_.dimension), groups,
               {indices(source_.dimension)}),
      penalties_{std::move(weights)},
      method_{.sharing = sharing_, .penalties = penalties_, .losses = std::move(losses)},
      adaptation_(std::move(adaptation)) {}

void DrawnTrials::set_parameters(double gamma, double theta) {
  method_.gamma = gamma;
  method_.theta = theta;
}

void DrawnTrials::run(int problem, Observer observe) const {
  with_problem(problem, [&](const Method& method, const Instance& instance) {
    try_run(adaptation_, method, instance, context, observe);
  });
}

PenaltyGradient DrawnTrials::differentiate(int problem, RunLimits limits) const {
  PenaltyGradient found;
  with_problem(problem, [&](const Method& method, const Instance& instance) {
    found = differentiate_run(method, instance, limits, context);
  });
  return found;
}

void DrawnTrials::with_problem(int index,
                               FunctionRef<void(const Method&, const Instance&)> task) const {
  const Problem problem = source_.draw(index);
  const ProblemData data = problem_data(problem, Metric::scalar);
  Method method = method_;
  method.losses = method_.losses.branch(index);
  task(method, *black_box_instance(data.holdings, data.black_box, 0));
}

}  // namespace edgetune::detail
