#include "problem/qp/optimality.hpp"

#include <algorithm>

namespace edgetune::detail {
namespace {

constexpr double least_share = 1e-5;  // Of the data's size, for which a solution counts at least.
constexpr double central_accuracy = 1e-9;

void keep_worse(Flaw& worst, const Flaw& flaw) {
  if (!(flaw.size <= worst.size)) worst = flaw;
}

}  // namespace

OptimalityCheck::OptimalityCheck(const Holdings& holdings, Vector units, Quadratics nodes,
                                 CentralSolution central)
    : holdings_(holdings),
      units_(std::move(units)),
      nodes_(std::move(nodes)),
      central_(std::move(central)) {}

Flaw OptimalityCheck::operator()(const Vector& node_values, AnswerTolerance asked) const {
  const double tolerance = asked.relative;
  Vector own = node_values;
  for (int k = 0; k < count(own); ++k) own[k] /= units_[holdings_.variables[k]];
  const Vector x = holdings_.means(own);
  Flaw worst = worst_value(own, x, sizes_at(x, Reference::largest, tolerance), asked);
  if (asked.absolute > 0) return worst;
  worst.size /= value_slack;
  keep_worse(worst, worst_constraint(x, sizes_at(x, Reference::usual, tolerance)));
  if (!central_.other.empty()) keep_worse(worst, objective_gap(x, tolerance));
  worst.size /= answer_slack;
  return worst;
}

/// A variable that is zero has no size of its own, and takes one from the others, within bounds.
/// Where there are many solutions, either x or the central one may lie far out, so the smaller
/// counts.
Vector OptimalityCheck::sizes_at(const Vector& x, Reference reference, double tolerance) const {
  Vector sizes(x.size());
  for (int v = 0; v < count(x); ++v)
    sizes[v] = std::min(std::abs(x[v]), central_.exists() ? std::abs(central_.x[v]) : infinity);
  const double length = central_.magnitude.length;
  const double least = std::clamp(1e-13 / tolerance, least_share, 1.0) * length;
  const double common = reference == Reference::largest
                            ? std::clamp(largest_entry(sizes), least, far_bound * length)
                            : std::clamp(mean(sizes), least, length);
  for (double& size : sizes) size = std::max(size, common);
  return sizes;
}

/// Against the solution where that is unique in this variable, and else against the other copies.
Flaw OptimalityCheck::worst_value(const Vector& node_values, const Vector& x, const Vector& sizes,
                                  AnswerTolerance asked) const {
  const double agreement = std::min(asked.relative / 100, 100 * central_accuracy);
  Flaw worst;
  for (int node = 0; node < count(nodes_); ++node) {
    for (int place = 0; place < nodes_[node].size(); ++place) {
      const int v = holdings_.of(node)[place];
      const double doubt =
          central_.other.empty() ? infinity : std::abs(central_.x[v] - central_.other[v]);
      const double bound = asked.absolute / units_[v];
      const bool is_unique = doubt <= std::max(agreement * sizes[v], bound / 100);
      const double value = node_values[holdings_.begin[node] + place];
      const double target = is_unique ? central_.x[v] : x[v];
      keep_worse(worst, bound > 0 ? Flaw{asked.relative * sure_distance(value, target) / bound,
                                         Flaw::Kind::distance, node, place}
                                  : Flaw{std::abs(value - target) / sizes[v], Flaw::Kind::value,
                                         node, place});
    }
  }
  return worst;
}

Flaw OptimalityCheck::worst_constraint(const Vector& x, const Vector& sizes) const {
  Flaw worst;
  for (int node = 0; node < count(nodes_); ++node) {
    const Quadratic& qp = nodes_[node];
    const Vector values = qp.constraint_values(holdings_.on_node(node, x));
    const Vector row_sizes = qp.row_sizes(holdings_.on_node(node, sizes));
    for (int row = 0; row < qp.constraint_count(); ++row) {
      const double excess = std::max(qp.l[row] - values[row], values[row] - qp.u[row]);
      if (excess > 0)
        keep_worse(worst, {excess / row_sizes[row], Flaw::Kind::constraint, node, row});
    }
  }
  return worst;
}

/// Relative to the least cost, or to a share of its terms where those cancel.
Flaw OptimalityCheck::objective_gap(const Vector& x, double tolerance) const {
  constexpr double share_of_terms = 0.01;
  const double least = total_cost(holdings_, nodes_, central_.x);
  double terms = 0;
  for (int node = 0; node < count(nodes_); ++node) {
    for (int place = 0; place < nodes_[node].size(); ++place) {
      const int v = holdings_.of(node)[place];
      terms += std::abs(nodes_[node].q[place]) * std::min(std::abs(x[v]), std::abs(central_.x[v]));
    }
  }
  const auto [length, force] = central_.magnitude;
  const double doubt = 10 * std::abs(total_cost(holdings_, nodes_, central_.other) - least) +
                       central_accuracy * (terms + force * length);
  const double size =
      std::max({std::abs(least), share_of_terms * terms, doubt / (answer_slack * tolerance)});
  return {std::abs(total_cost(holdings_, nodes_, x) - least) / size, Flaw::Kind::objective};
}

}  // namespace edgetune::detail
