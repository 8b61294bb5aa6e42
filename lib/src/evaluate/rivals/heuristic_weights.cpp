#include "evaluate/rivals/makers.hpp"

namespace edgetune::detail {
namespace {

Variants weights_of(Study& study, Heuristic heuristic) {
  std::optional<Weighting> made = study.heuristic(heuristic);
  if (!made) return {};
  return {{.penalties = {std::move(made->weights)}, .name = made->name, .sampled = made->sampled}};
}

}  // namespace

Variants uniform_weights(Study& study) {
  return weights_of(study, Heuristic::uniform);
}

Variants one_rho(Study& study) {
  Variants uniform = uniform_weights(study);
  uniform.at(0).name = "one rho";
  return uniform;
}

Variants betweenness(Study& study) {
  return weights_of(study, Heuristic::betweenness);
}

Variants betweenness_max(Study& study) {
  return weights_of(study, Heuristic::betweenness_max);
}

Variants either_betweenness(Study& study) {
  Variants both = betweenness(study);
  for (Candidate& other : betweenness_max(study)) both.push_back(std::move(other));
  return both;
}

}  // namespace edgetune::detail
