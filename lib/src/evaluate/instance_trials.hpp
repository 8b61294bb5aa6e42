#pragma once

#include "admm/trials.hpp"
#include "evaluate/candidate.hpp"

namespace edgetune::detail {

/// The squared length of one instance's solution. All count alike unless each has one.
double size_among(const Instances& instances, int instance);

/// Trials of the general iteration. The method's sharing and penalties must outlive them.
class InstanceTrials final : public Trials {
 public:
  InstanceTrials(const Method& method, Instances instances, Context& context,
                 Adaptation adaptation = {});

  void set_parameters(double gamma, double theta) override;
  void run(int problem, Observer observe) const override;
  double size_of(int problem) const override { return size_among(instances_, problem); }

 private:
  Method method_;
  Instances instances_;
  Adaptation adaptation_;
};

}  // namespace edgetune::detail
