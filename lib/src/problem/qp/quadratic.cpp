#include "problem/qp/quadratic.hpp"

namespace edgetune::detail {

Vector Quadratic::gradient(ConstSpan x) const {
  Vector result = q;
  for_each_entry(*P, [&](int row, int column, double value) {
    result[row] += value * x[column];
    if (row != column) result[column] += value * x[row];
  });
  return result;
}

double Quadratic::cost(ConstSpan x) const {
  return (dot(gradient(x), x) + dot(q, x)) / 2;
}

Vector Quadratic::constraint_values(ConstSpan x) const {
  Vector result(constraint_count());
  for_each_entry(*A, [&](int row, int column, double value) { result[row] += value * x[column]; });
  return result;
}

Vector Quadratic::row_sizes(ConstSpan x) const {
  Vector result(constraint_count());
  for_each_entry(
      *A, [&](int row, int column, double value) { result[row] += std::abs(value * x[column]); });
  return result;
}

double Quadratic::violation(ConstSpan x) const {
  const Vector values = constraint_values(x);
  double most = 0;
  for (int row = 0; row < constraint_count(); ++row)
    most = std::max({most, l[row] - values[row], values[row] - u[row]});
  return most;
}

double total_cost(const Holdings& holdings, const Quadratics& nodes, const Vector& x) {
  double total = 0;
  for (int node = 0; node < count(nodes); ++node)
    total += nodes[node].cost(holdings.on_node(node, x));
  return total;
}

}  // namespace edgetune::detail
