#pragma once

#include "evaluate/rivals/balancing.hpp"
#include "admm/trials.hpp"

namespace edgetune::detail {

/// Trials of the general iteration. The method's sharing and penalties must outlive them.
class InstanceTrials final : public Trials {
 public:
  InstanceTrials(const Method& method, Instances instances, Context& context,
                 Balancing rule = Balancing::none);

  void set_parameters(double gamma, double theta) override;
  void run(int problem, Observer observe) const override;

  /// Of all its runs so far.
  std::int64_t iterations() const { return iterations_; }

 private:
  Method method_;
  Instances instances_;
  Balancing rule_;
  mutable std::atomic<std::int64_t> iterations_ = 0;
};

}  // namespace edgetune::detail
