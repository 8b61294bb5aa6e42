#include "evaluate/instance_trials.hpp"

namespace edgetune::detail {

double size_among(const Instances& instances, int instance) {
  const auto has_solution = [](const auto& one) { return one->solution.has_value(); };
  if (!std::ranges::all_of(instances, has_solution)) return 1;
  constexpr double least_size = 1e-200;
  return std::max(dot(*instances[instance]->solution, *instances[instance]->solution), least_size);
}

InstanceTrials::InstanceTrials(const Method& method, Instances instances, Context& context,
                               Adaptation adaptation)
    : Trials(context, count(instances),
             Whadmm::work(method.sharing, method.penalties, *instances[0]),
             instances[0]->is_reentrant),
      method_(method),
      instances_(std::move(instances)),
      adaptation_(std::move(adaptation)) {}

void InstanceTrials::set_parameters(double gamma, double theta) {
  method_.gamma = gamma;
  method_.theta = theta;
}

void InstanceTrials::run(int problem, Observer observe) const {
  Method method = method_;
  method.losses = method_.losses.branch(problem);
  context.iterations += try_run(adaptation_, method, *instances_[problem], context, observe);
}

}  // namespace edgetune::detail
