#include "problem/qp/central.hpp"

#include <algorithm>

#include "problem/qp/interior_point.hpp"

namespace edgetune::detail {
namespace {

constexpr double noticeable = 1e-6;     // Beside the error of the interior-point method.
constexpr double least_descent = 1e-4;  // The same, where it finds x only to the root of its error.

/// The sum of the nodes' QPs. `columns` says where each variable of each node stands in it.
Quadratic joined(const Holdings& holdings, const Quadratics& nodes, const std::vector<int>& columns,
                 int size) {
  SparseMatrix P;
  SparseMatrix A;
  Quadratic whole{.P = {}, .q = Vector(size), .A = {}, .l = {}, .u = {}};
  for (int node = 0; node < count(nodes); ++node) {
    const Quadratic& qp = nodes[node];
    const auto at = slice(columns, holdings.begin, node);
    for_each_entry(*qp.P, [&](int i, int j, double value) {
      add_entry(P, std::min(at[i], at[j]), std::max(at[i], at[j]), value);
    });
    for_each_entry(*qp.A, [&](int row, int j, double value) {
      add_entry(A, whole.constraint_count() + row, at[j], value);
    });
    for (int c = 0; c < qp.size(); ++c) whole.q[at[c]] += qp.q[c];
    whole.l.insert(whole.l.end(), qp.l.begin(), qp.l.end());
    whole.u.insert(whole.u.end(), qp.u.begin(), qp.u.end());
  }
  whole.P = std::make_shared<SparseMatrix>(std::move(P));
  whole.A = std::make_shared<SparseMatrix>(std::move(A));
  return whole;
}

/// The distance from the origin of the nearest bound that is far at this length.
double nearest_far_bound(const Quadratic& qp, double length) {
  double nearest = infinity;
  for (int row = 0; row < qp.constraint_count(); ++row) {
    for (const double room : {-qp.l[row], qp.u[row]}) {
      if (room > far_bound * length) nearest = std::min(nearest, room);
    }
  }
  return nearest;
}

/// The QP in x / length, without the bounds that are far at that length. They would draw the
/// interior-point method away, to where rounding hides the rest of the data.
std::optional<Vector> solve_at_length(Quadratic qp, double length, Random random,
                                      Context& context) {
  for (double& value : qp.q) value /= length;
  for (double& l : qp.l) l = l < -far_bound * length ? -infinity : l / length;
  for (double& u : qp.u) u = u > far_bound * length ? infinity : u / length;
  auto x = solve_by_interior_point(qp, random, context);
  return x ? std::optional(scaled(std::move(*x), length)) : x;
}

bool meets_far_bounds(const Quadratic& qp, const Vector& x, double length) {
  const Vector values = qp.constraint_values(x);
  return std::ranges::none_of(indices(qp.constraint_count()), [&](int row) {
    return std::abs(values[row]) > far_bound * length &&
           (values[row] < qp.l[row] - noticeable * std::abs(values[row]) ||
            values[row] > qp.u[row] + noticeable * std::abs(values[row]));
  });
}

/// Each row gets a variable by which it may give way, and the cost is the sum of their squares.
Quadratic least_violation(Quadratic qp) {
  SparseMatrix P;
  SparseMatrix A = *qp.A;
  for (int row = 0; row < qp.constraint_count(); ++row) {
    add_entry(P, qp.size() + row, qp.size() + row, 1);
    add_entry(A, row, qp.size() + row, 1);
  }
  qp.q.assign(qp.size() + qp.constraint_count(), 0);
  qp.P = std::make_shared<SparseMatrix>(std::move(P));
  qp.A = std::make_shared<SparseMatrix>(std::move(A));
  return qp;
}

/// Every node keeps its own copies, and the cost is their squared distance from a common value.
Quadratic closest_approach(const Holdings& holdings, const Quadratics& nodes) {
  const int copies = count(holdings.variables);
  Quadratic qp = joined(holdings, nodes, indices(copies), copies + holdings.variable_count);
  SparseMatrix distances;
  for (int k = 0; k < copies; ++k) {
    const int common = copies + holdings.variables[k];
    add_entry(distances, k, k, 1);
    add_entry(distances, k, common, -1);
    add_entry(distances, common, common, 1);
  }
  qp.P = std::make_shared<SparseMatrix>(std::move(distances));
  std::ranges::fill(qp.q, 0);
  return qp;
}

/// The nearest point to -q among the rays that are feasible and have no curvature.
Quadratic steepest_ray(Quadratic qp) {
  for (Vector* bounds : {&qp.l, &qp.u}) {
    for (double& bound : *bounds) bound = std::isinf(bound) ? bound : 0;
  }
  SparseMatrix A = *qp.A;
  const int first = qp.constraint_count();
  for_each_entry(*qp.P, [&](int i, int j, double value) {
    add_entry(A, first + i, j, value);
    if (i != j) add_entry(A, first + j, i, value);
  });
  qp.l.resize(first + qp.size());
  qp.u.resize(first + qp.size());
  qp.A = std::make_shared<SparseMatrix>(std::move(A));
  qp.P = std::make_shared<SparseMatrix>(
      SparseMatrix{indices(qp.size()), indices(qp.size()), Vector(qp.size(), 1)});
  return qp;
}

}  // namespace

std::optional<Vector> closest_to_feasible(const Quadratic& qp, double length, Context& context) {
  auto x = solve_at_length(least_violation(qp), length, context.random(Stream::interior_points),
                           context);
  if (x) x->resize(qp.size());
  return x;
}

CentralSolution solve_centrally(const Holdings& holdings, const Quadratics& nodes, bool twice,
                                Context& context) {
  const Quadratic whole = joined(holdings, nodes, holdings.variables, holdings.variable_count);
  const Random starts = context.random(Stream::interior_points);
  CentralSolution none{.magnitude = magnitude_of(nodes)};
  for (double length = none.magnitude.length; length < infinity;
       length = nearest_far_bound(whole, length)) {
    const auto x = solve_at_length(whole, length, starts.branch(0), context);
    if (x && meets_far_bounds(whole, *x, length)) {
      const auto other =
          twice ? solve_at_length(whole, length, starts.branch(1), context) : std::nullopt;
      return {*x, other.value_or(Vector()), magnitude_at(nodes, length)};
    }
    const auto closest = x ? std::nullopt : closest_to_feasible(whole, length, context);
    const double violation = closest ? whole.violation(*closest) : 0;
    if (violation > 0 && none.closest.empty())
      none = {.magnitude = magnitude_at(nodes, length), .closest = *closest};
    if (violation > noticeable * length) break;
  }
  return none;
}

std::optional<Disagreement> find_disagreement(const Holdings& holdings, const Quadratics& nodes,
                                              double length, Context& context) {
  const auto x = solve_at_length(closest_approach(holdings, nodes), length,
                                 context.random(Stream::interior_points), context);
  if (!x) return std::nullopt;
  using Held = std::pair<double, int>;
  std::vector<Held> lowest(holdings.variable_count, {infinity, 0});
  std::vector<Held> highest(holdings.variable_count, {-infinity, 0});
  for (int node = 0; node < count(nodes); ++node) {
    for (const int place : holdings.shared_places(node)) {
      const int variable = holdings.of(node)[place];
      const Held held((*x)[holdings.begin[node] + place], node);
      lowest[variable] = std::min(lowest[variable], held);
      highest[variable] = std::max(highest[variable], held);
    }
  }
  const auto distance = [&](int variable) {
    return highest[variable].first - lowest[variable].first;
  };
  const int widest = std::ranges::max(indices(holdings.variable_count), {}, distance);
  if (distance(widest) <= noticeable * length) return std::nullopt;
  return Disagreement{widest, lowest[widest].second, highest[widest].second, distance(widest)};
}

std::optional<int> find_unbounded_node(const Holdings& holdings, const Quadratics& nodes,
                                       Context& context) {
  const Quadratic whole = joined(holdings, nodes, holdings.variables, holdings.variable_count);
  const double slope = magnitude_at(nodes, 0).force;
  const auto ray =
      solve_at_length(steepest_ray(whole), slope, context.random(Stream::interior_points), context);
  // Along a true ray the cost falls by the square of its length.
  if (!ray || -dot(whole.q, *ray) <= square(least_descent * slope) ||
      dot(*ray, *ray) <= square(least_descent * slope))
    return std::nullopt;
  return std::ranges::min(indices(count(nodes)), {}, [&](int node) {
    return dot(nodes[node].q, holdings.on_node(node, *ray));
  });
}

}  // namespace edgetune::detail
