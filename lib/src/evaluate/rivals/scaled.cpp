// One rho on equilibrated variables: what a careful user gets without a design.
#include "evaluate/rivals/makers.hpp"

namespace edgetune::detail {

Variants scaled_rho(Study& study) {
  Variants all;
  for (std::vector<Vector>& metrics : study.equilibrations())
    all.push_back({.penalties = {uniform_weights(study).at(0).weights(), std::move(metrics)},
                   .name = "scaled"});
  return all;
}

}  // namespace edgetune::detail
