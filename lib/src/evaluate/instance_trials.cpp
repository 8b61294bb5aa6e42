#include "evaluate/instance_trials.hpp"

namespace edgetune::detail {

Origin origin_after(const Instance& instance, Method& method, const Adaptation& adapt,
                    const Succession& succession, Context& context) {
  constexpr int most_iterations = 5000;
  Whadmm whadmm(method, instance, context);
  for (int t = 1; whadmm.iterate() >= method.tolerances.relative && t < most_iterations; ++t) {
    context.poll();
    if (adapt) adapt(whadmm, t);
  }
  method.gamma = whadmm.method().gamma;
  const State state = whadmm.ending(succession.holdings);
  if (!std::isfinite(sum(state.multipliers))) throw FailedStep(0, "the iterates overflow");
  return succession.after(state, method.sharing);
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
  int iterations = 1;
  try {
    std::optional<Origin> origin;
    if (succession_ != nullptr)
      origin =
          origin_after(*previous_[problem], method, Adaptation(adaptation_), *succession_, context);
    Whadmm whadmm(method, *instances_[problem], context);
    if (origin) whadmm.start_from(*origin);
    iterations = iterate_under(adaptation_, whadmm, observe);
  } catch (const FailedStep&) {
    observe(infinity);  // It speaks against these penalties, and no others.
  }
  context.iterations += iterations;
}

}  // namespace edgetune::detail
