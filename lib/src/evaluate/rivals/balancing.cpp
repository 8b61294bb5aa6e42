// Residual balancing: the usual way to do without a tuned penalty.
#include <algorithm>

#include "admm/textbook_residuals.hpp"
#include "evaluate/rivals/makers.hpp"

namespace edgetune::detail {
namespace {

/// Scales rho by the rule's factor at each interval. ADMM is only sure to converge once rho stays.
Adaptation balancing_by(double (*factor_for)(const TextbookResiduals&), int interval) {
  constexpr int last_change = 2000;
  constexpr double widest = 1e12;
  return [=, change = 1.0](Whadmm& whadmm, int iterations) mutable {
    if (iterations > last_change || iterations % interval != 0) return;
    const double next =
        std::clamp(change * factor_for(TextbookResiduals(whadmm)), 1 / widest, widest);
    if (next != change)
      whadmm.change_gamma(whadmm.method().gamma * next / std::exchange(change, next));
  };
}

/// Boyd et al. (2011), section 3.4.1: double or halve rho where one residual is ten times the
/// other.
double boyds_factor(const TextbookResiduals& now) {
  return now.primal > 10 * now.dual ? 2 : now.dual > 10 * now.primal ? 0.5 : 1;
}

/// Like OSQP's: the root of the ratio of the relative residuals, where that changes rho fivefold.
double relative_factor(const TextbookResiduals& now) {
  const double factor = std::sqrt(now.primal / now.values * now.multipliers / now.dual);
  return factor > 5 || factor < 0.2 ? std::clamp(factor, 1e-3, 1e3) : 1;
}

}  // namespace

Variants residual_balancing(const Subject& subject) {
  const Penalties uniform = uniform_weights(subject).at(0).penalties;
  return {{.penalties = uniform,
           .name = "balancing (Boyd)",
           .adaptation = balancing_by(boyds_factor, 1)},
          {.penalties = uniform,
           .name = "balancing (relative)",
           .adaptation = balancing_by(relative_factor, 25)}};
}

}  // namespace edgetune::detail
