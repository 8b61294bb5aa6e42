#pragma once

#include "admm/trials.hpp"
#include "evaluate/candidate.hpp"

namespace edgetune::detail {

/// Trials of the general iteration. The method's sharing and penalties must outlive them.
class InstanceTrials final : public Trials {
 public:
  InstanceTrials(const Method& method, Instances instances, Context& context,
                 Adaptation adaptation = {});

  void set_parameters(double gamma, double theta) override;
  void run(int problem, Observer observe) const override;

 private:
  Method method_;
  Instances instances_;
  Adaptation adaptation_;
};

}  // namespace edgetune::detail
