#include "admm/textbook_residuals.hpp"

namespace edgetune::detail {

TextbookResiduals::TextbookResiduals(Whadmm& whadmm) {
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

}  // namespace edgetune::detail
