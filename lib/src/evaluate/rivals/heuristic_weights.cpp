#include "evaluate/rivals/makers.hpp"

namespace edgetune::detail {
namespace {

Variants weights_of(const Subject& subject, Heuristic heuristic) {
  std::optional<Weighting> made = subject.heuristic(heuristic);
  if (!made) return {};
  return {{.penalties = {std::move(made->weights)}, .name = made->name, .sampled = made->sampled}};
}

}  // namespace

Subject Subject::of(const DesignSpace& space, Heuristics& heuristics) {
  return {[space, &heuristics](Heuristic heuristic) -> std::optional<Weighting> {
    if (std::ranges::count(Heuristics::rivals_on(space.groups), heuristic) == 0)
      return std::nullopt;
    Weighting made = heuristics.make(heuristic, space.groups);
    space.constrain(made.weights);
    space.raise_idle_weights(made.weights);
    return made;
  }};
}

Subject Subject::of(const ProblemSubject& problem) {
  return {[&problem](Heuristic heuristic) { return problem.heuristic(heuristic); }, &problem};
}

Variants uniform_weights(const Subject& subject) {
  return weights_of(subject, Heuristic::uniform);
}

Variants one_rho(const Subject& subject) {
  Variants uniform = uniform_weights(subject);
  uniform.at(0).name = "one rho";
  return uniform;
}

Variants betweenness(const Subject& subject) {
  return weights_of(subject, Heuristic::betweenness);
}

Variants betweenness_max(const Subject& subject) {
  return weights_of(subject, Heuristic::betweenness_max);
}

Variants either_betweenness(const Subject& subject) {
  Variants both = betweenness(subject);
  for (Candidate& other : betweenness_max(subject)) both.push_back(std::move(other));
  return both;
}

}  // namespace edgetune::detail
