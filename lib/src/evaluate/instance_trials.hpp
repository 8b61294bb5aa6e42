#pragma once

#include "admm/trials.hpp"
#include "evaluate/candidate.hpp"
#include "problem/succession.hpp"

namespace edgetune::detail {

/// Runs an instance to the method's tolerance, but not for ever, and gives the start of the next. A
/// rule that adapts leaves its last gamma in the method, as it would in a solver's loop.
Origin origin_after(const Instance& instance, Method& method, const Adaptation& adapt,
                    const Succession& succession, Context& context);

/// Trials of the general iteration. The method's sharing and penalties must outlive them.
class InstanceTrials final : public Trials {
 public:
  InstanceTrials(const Method& method, Instances instances, Context& context,
                 Adaptation adaptation = {});

  /// Each run then starts where these same parameters end on the instance before it.
  void follow(Instances previous, const Succession& succession) {
    previous_ = std::move(previous);
    succession_ = &succession;
  }

  void set_parameters(double gamma, double theta) override;
  void run(int problem, Observer observe) const override;

 private:
  Method method_;
  Instances instances_;
  Instances previous_;
  const Succession* succession_ = nullptr;
  Adaptation adaptation_;
};

}  // namespace edgetune::detail
