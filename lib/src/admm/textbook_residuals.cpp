#include "admm/textbook_residuals.hpp"

namespace edgetune::detail {

TextbookResiduals::TextbookResiduals(Whadmm& whadmm) {
  const Sharing& sharing = whadmm.method().sharing;
  const double gamma = whadmm.method().gamma;
  const double theta = whadmm.method().theta;
  const Vector z = whadmm.group_means(whadmm.state());
  const Vector mean_step = whadmm.group_means(whadmm.step());
  for (int e = 0; e < sharing.entry_count(); ++e) {
    const int slot = sharing.slot[e];
    primal += square(whadmm.x()[sharing.copy[e]] - z[slot]);
    dual += square(gamma * 2 * theta * mean_step[slot]);
    values += square(whadmm.x()[sharing.copy[e]]);
    multipliers += square(gamma * (z[slot] - whadmm.state()[e]));
  }
  for (double* total : {&primal, &dual, &values, &multipliers}) *total = std::sqrt(*total);
}

}  // namespace edgetune::detail
