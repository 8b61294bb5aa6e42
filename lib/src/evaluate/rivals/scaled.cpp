// One rho on equilibrated variables: what a careful user gets without a design.
#include "evaluate/rivals/makers.hpp"

namespace edgetune::detail {
namespace {

/// From one value a copy, scaled to a geometric mean of 1.
Penalties diagonal_metrics(const Sharing& sharing, const Vector& on_copies) {
  double logs = 0;
  for (const double value : on_copies) logs += std::log(value);
  const double unit = std::exp(logs / count(on_copies));
  Penalties made{.weights = Vector(sharing.incidence_count(), 1), .by_member = sharing.has_parts};
  for (int k = 0; k < sharing.incidence_count(); ++k) {
    if (made.owner_of(sharing, k) < count(made.metrics)) continue;
    Vector& metric = made.metrics.emplace_back();
    for (const int copy : slice(sharing.copy, sharing.entry_begin, k))
      metric.push_back(on_copies[copy] / unit);
  }
  return made;
}

/// By the units that fit all the data, and by the cost's diagonal where that is positive on every
/// shared variable. A black box has no data.
std::vector<Penalties> equilibrations(const ProblemSubject& subject) {
  const ProblemData& problem = subject.problem();
  if (problem.is_black_box()) return {};
  Vector by_units = subject.units().variables;
  for (double& value : by_units) value = 1 / square(value);
  Vector diagonal(by_units.size());
  for (int node = 0; node < problem.holdings.node_count(); ++node) {
    for_each_entry(*problem.instances.first()[node].P, [&](int i, int j, double value) {
      diagonal[problem.holdings.of(node)[i]] += i == j ? value : 0;
    });
  }
  std::vector<Penalties> all;
  for (const Vector& by_variable : {by_units, diagonal}) {
    const Vector on_copies = problem.holdings.on_copies(by_variable);
    if (std::ranges::all_of(on_copies, is_positive))
      all.push_back(diagonal_metrics(subject.sharing, on_copies));
  }
  return all;
}

}  // namespace

Variants scaled_rho(const Subject& subject) {
  Variants all;
  for (Penalties& penalties : equilibrations(*subject.problem))
    all.push_back({.penalties = std::move(penalties), .name = "scaled"});
  return all;
}

}  // namespace edgetune::detail
