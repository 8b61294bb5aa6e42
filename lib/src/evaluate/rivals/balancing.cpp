#include "evaluate/rivals/balancing.hpp"

#include <algorithm>

namespace edgetune::detail {
namespace {

constexpr int last_change = 2000;  // ADMM is only sure to converge once rho stays.
constexpr int relative_interval = 25;

/// The norms of the textbook's ADMM, whose z is a group's mean state and whose scaled multipliers
/// are the rest of the state.
struct TextbookResiduals {
  explicit TextbookResiduals(Whadmm& whadmm) {
    const Sharing& sharing = whadmm.method().sharing;
    const double gamma = whadmm.method().gamma;
    const double theta = whadmm.method().theta;
    const Vector z = whadmm.group_means(whadmm.state());
    const Vector mean_step = whadmm.group_means(whadmm.step());
    for (int k = 0; k < count(sharing.group_of); ++k) {
      int slot = sharing.slot_begin[sharing.group_of[k]];
      for (int e = sharing.entry_begin[k]; e < sharing.entry_begin[k + 1]; ++e, ++slot) {
        primal += square(whadmm.x()[sharing.copy[e]] - z[slot]);
        dual += square(gamma * 2 * theta * mean_step[slot]);
        values += square(whadmm.x()[sharing.copy[e]]);
        multipliers += square(gamma * (z[slot] - whadmm.state()[e]));
      }
    }
    for (double* total : {&primal, &dual, &values, &multipliers}) *total = std::sqrt(*total);
  }

  double primal = 0;
  double dual = 0;
  double values = 0;
  double multipliers = 0;
};

double factor_for(Balancing rule, const TextbookResiduals& now) {
  if (rule == Balancing::boyd) {
    return now.primal > 10 * now.dual ? 2 : now.dual > 10 * now.primal ? 0.5 : 1;
  }
  const double factor = std::sqrt(now.primal / now.values * now.multipliers / now.dual);
  return factor > 5 || factor < 0.2 ? std::clamp(factor, 1e-3, 1e3) : 1;
}

}  // namespace

void rebalance(Whadmm& whadmm, Balancing rule, int iterations) {
  if (rule == Balancing::none || iterations > last_change) return;
  if (rule == Balancing::relative && iterations % relative_interval != 0) return;
  const double gamma = whadmm.method().gamma;
  const double next = std::clamp(gamma * factor_for(rule, TextbookResiduals(whadmm)), 1e-12, 1e12);
  if (next != gamma) whadmm.change_gamma(next);
}

double natural_penalty(Whadmm& whadmm) {
  const TextbookResiduals now(whadmm);
  return now.multipliers / now.values;
}

}  // namespace edgetune::detail
