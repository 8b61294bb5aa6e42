#pragma once

#include "admm/whadmm.hpp"

namespace edgetune::detail {

/// The norms of the textbook's ADMM, whose z is a group's mean state and whose scaled multipliers
/// are the rest of the state.
struct TextbookResiduals {
  explicit TextbookResiduals(Whadmm& whadmm);

  double primal = 0;
  double dual = 0;
  double values = 0;
  double multipliers = 0;
};

}  // namespace edgetune::detail
