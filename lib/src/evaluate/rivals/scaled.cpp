// One rho on equilibrated variables: what a careful user gets without a design.
#include "evaluate/rivals/makers.hpp"

namespace edgetune::detail {

Variants scaled_rho(Study& study) {
  Variants all;
  for (Penalties& penalties : study.equilibrations())
    all.push_back({.penalties = std::move(penalties), .name = "scaled"});
  return all;
}

}  // namespace edgetune::detail
