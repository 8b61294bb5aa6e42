#include "design/network/reserve.hpp"

#include "network/skeleton.hpp"

namespace edgetune::detail {

Reserve::Reserve(const Groups& groups) {
  const std::vector<bool> is_bridge =
      bridges_among(groups.node_count + groups.size(), bipartite_edges(groups));
  std::ranges::copy_if(indices(count(is_bridge)), std::back_inserter(on_cycles_),
                       [&](int k) { return !is_bridge[k]; });
}

/// Where most links are spare, as in a dense cluster, many take over together, and the whole floor
/// would be dead weight. So it is lowered until what lies on it is an eighth of the total, or more
/// under a higher share.
void Reserve::raise(Vector& weights, double least_share) const {
  constexpr double on_floor = 1.3;  // A descent's steps lift some weights just off it.
  constexpr double lowering = 0.9;
  double total = 0;
  for (const int k : on_cycles_) total += weights[k];
  const double most_on_floor = 2 * square(std::max(least_share, usual_share)) * total;
  const auto weight_on = [&](double floor) {
    return floor * static_cast<double>(std::ranges::count_if(
                       on_cycles_, [&](int k) { return weights[k] < on_floor * floor; }));
  };
  double floor = least_share * total / std::max(1, count(on_cycles_));
  while (weight_on(floor) > most_on_floor) floor *= lowering;
  for (const int k : on_cycles_) weights[k] = std::max(weights[k], floor);
}

/// The modes that losses stir up shrink by 2 theta - 1, which must keep some pace with the error.
double Reserve::highest_theta(const Goal& goal, double iterations) const {
  constexpr double least_damping = 0.25;
  constexpr double always_safe = 0.85;
  if (goal.budget > 0 || !(has_cycles() || goal.loss.any())) return detail::highest_theta;
  const double decay = -std::log(goal.tolerance) / iterations;
  return std::clamp(1 - least_damping * decay, always_safe, detail::highest_theta);
}

void Reserve::damp(const Study& study, Measured& candidate) const {
  const double highest = highest_theta(study.goal, candidate.score());
  if (study.goal.theta || candidate.parameters.theta <= highest) return;
  candidate.parameters.theta = highest;
  candidate.measurement = validate(study, candidate);
}

}  // namespace edgetune::detail
