#include "problem/qp/checks.hpp"

#include <algorithm>
#include <map>

#include "problem/qp/rounding.hpp"

namespace edgetune::detail {
namespace {

constexpr double no_bound = 1e20;         // As other QP solvers write infinity.
constexpr double largest_number = 1e100;  // Its products must not overflow.

void check_number(std::string_view field, int index, double value) {
  if (!std::isfinite(value))
    refuse("{}[{}] is {}, not a finite number", field, index,
           std::isnan(value) ? "NaN" : "infinite");
  if (std::abs(value) > largest_number) {
    refuse("{}[{}] is {}, past the limit of {}", field, index, value, largest_number);
  }
}

void check_matrix(std::string_view field, const SparseMatrix& matrix, int rows,
                  std::string_view rows_are, int columns) {
  if (matrix.rows.size() != matrix.values.size() || matrix.columns.size() != matrix.values.size()) {
    refuse("{} has {} rows, {} columns and {} values, but needs as many of each", field,
           matrix.rows.size(), matrix.columns.size(), matrix.values.size());
  }
  const std::string values = fmt::format("{}.values", field);
  for (int k = 0; k < count(matrix.values); ++k) {
    const auto check_index = [&](std::string_view list, int index, int size, std::string_view of) {
      if (index >= 0 && index < size) return;
      refuse("{}.{}[{}] is {}, out of range for {} {} (indices count from 0)", field, list, k,
             index, size, of);
    };
    check_index("rows", matrix.rows[k], rows, rows_are);
    check_index("columns", matrix.columns[k], columns, "variables");
    check_number(values, k, matrix.values[k]);
  }
}

void require_mirrored(const SparseMatrix& P) {
  std::map<std::pair<int, int>, std::pair<double, double>> mirrors;
  for_each_entry(P, [&](int row, int column, double value) {
    if (row < column) mirrors[{row, column}].first += value;
    if (row > column) mirrors[{column, row}].second += value;
  });
  const double largest = largest_entry(P.values);
  for (const auto& [at, values] : mirrors) {
    const auto [above, below] = values;
    if (std::abs(above - below) <= 1e-9 * std::abs(above) + 1e-14 * largest) continue;
    refuse(
        "P has entries below its diagonal, but is not symmetric: P[{0}][{1}] is {2} and "
        "P[{1}][{0}] is {3}. Give its upper triangle, or all of it",
        at.first, at.second, above, below);
  }
}

void complete_bounds(Quadratic& qp) {
  if (qp.l.empty()) qp.l.assign(qp.u.size(), -infinity);
  if (qp.u.empty()) qp.u.assign(qp.l.size(), infinity);
  if (qp.l.size() != qp.u.size())
    refuse("l has {} entries, but u has {}", qp.l.size(), qp.u.size());
  for (int row = 0; row < qp.constraint_count(); ++row) {
    double& l = qp.l[row];
    double& u = qp.u[row];
    if (l <= -no_bound) l = -infinity;
    if (u >= no_bound) u = infinity;
    if (l != -infinity) check_number("l", row, l);
    if (u != infinity) check_number("u", row, u);
    if (l > u) refuse("l[{0}] = {1} is greater than u[{0}] = {2}", row, l, u);
  }
}

}  // namespace

CheckedHessian checked_hessian(const SparseMatrix& P, int size) {
  check_matrix("P", P, size, "variables", size);
  SparseMatrix upper;
  bool has_lower = false;
  for_each_entry(P, [&](int row, int column, double value) {
    if (row <= column) add_entry(upper, row, column, value);
    has_lower = has_lower || (row > column && value != 0);
  });
  if (has_lower) require_mirrored(P);
  const std::optional<double> lift = semidefinite_lift(upper, size);
  if (!lift)
    refuse(
        "P is not positive semidefinite: it has a negative eigenvalue, so the cost is not convex");
  for (int k = 0; k < count(upper.values); ++k) {
    if (upper.rows[k] == upper.columns[k]) upper.values[k] *= 1 + *lift;
  }
  return {std::move(upper), *lift};
}

void complete(Quadratic& qp, int size) {
  if (qp.q.empty()) qp.q.resize(size);
  if (qp.size() != size) refuse("q has {} entries for {} variables", qp.size(), size);
  for (int c = 0; c < size; ++c) check_number("q", c, qp.q[c]);
  complete_bounds(qp);
  check_matrix("A", *qp.A, qp.constraint_count(), "entries of l and u", size);
}

}  // namespace edgetune::detail
