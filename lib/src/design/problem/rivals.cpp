#include "design/problem/rivals.hpp"

#include <algorithm>

#include "network/heuristics.hpp"
#include "network/weighting.hpp"

namespace edgetune::detail {
namespace {

Penalties uniform_on(const Sharing& sharing) {
  return {Vector(sharing.group_of.size(), 1)};
}

void keep_faster(std::optional<TunedRival>& best, TunedRival rival) {
  if (best && best->setting.parameters.iterations <= rival.setting.parameters.iterations) return;
  best = std::move(rival);
}

}  // namespace

TunedRival one_rho(Study& study, const Sharing& sharing, std::optional<double> theta) {
  study.context.begin("tuning one rho");
  return {"one rho", false, study.tuned(sharing, uniform_on(sharing), {.theta = theta})};
}

std::optional<TunedRival> best_betweenness(Study& study, const ProblemData& problem,
                                           const Sharing& sharing, std::optional<double> theta,
                                           bool symmetric) {
  if (!problem.network || problem.network->component_count() > 1) return std::nullopt;
  std::optional<TunedRival> best;
  for (const Heuristic kind : Heuristics::rivals_on(sharing.groups)) {
    if (kind == Heuristic::uniform) continue;
    Weighting made = weights_on(problem, sharing.groups, kind, study.context);
    if (symmetric) tie_members(sharing.groups, made.weights);
    study.context.begin("tuning " + made.name);
    const Penalties penalties{scaled(made.weights, 1 / mean(made.weights))};
    keep_faster(best, {made.name, made.sampled, study.tuned(sharing, penalties, {.theta = theta})});
  }
  return best;
}

TunedRival best_balancing(Study& study, const Sharing& sharing, const Setting& one_rho,
                          std::optional<double> theta) {
  study.context.begin("tuning residual balancing");
  std::optional<TunedRival> best;
  for (const auto& [rule, name] : {std::pair(Balancing::boyd, "balancing (Boyd)"),
                                   std::pair(Balancing::relative, "balancing (relative)")}) {
    keep_faster(best, {name, false,
                       study.tuned(sharing, uniform_on(sharing), {.theta = theta}, rule,
                                   one_rho.parameters)});
  }
  return *best;
}

TunedRival untuned(const Sharing& sharing, std::optional<double> theta) {
  return {"rho = 1", false, {uniform_on(sharing), {1, theta.value_or(0.5)}}};
}

}  // namespace edgetune::detail
