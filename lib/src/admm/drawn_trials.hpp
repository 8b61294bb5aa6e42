#pragma once

#include <edgetune/solve.hpp>

#include "admm/adaptation.hpp"
#include "admm/adjoint.hpp"

namespace edgetune::detail {

/// Trials of the general iteration, on problems in which all nodes share one vector. Each is drawn
/// when it is run, so that there may be any number.
class DrawnTrials final : public Trials {
 public:
  struct Source {
    std::function<Problem(int)> draw;
    int dimension;
    double work;  ///< Of one iteration.
  };

  DrawnTrials(const Groups& groups, Vector weights, Source source, int size, Losses losses,
              Context& context, Adaptation adaptation = {});

  void set_parameters(double gamma, double theta) override;
  void run(int problem, Observer observe) const override;
  PenaltyGradient differentiate(int problem, RunLimits limits) const;

 private:
  void with_problem(int index, FunctionRef<void(const Method&, const Instance&)> task) const;

  Source source_;
  Sharing sharing_;
  Penalties penalties_;
  Method method_;
  Adaptation adaptation_;
};

}  // namespace edgetune::detail
