#include "problem/qp/condensed.hpp"

#include <algorithm>

#include "problem/qp/projection.hpp"

namespace edgetune::detail {
namespace {

constexpr double negligible = 1e-9;  // The sine below which a row does not limit a ray.

}  // namespace

Condensed::Condensed(const Quadratic& qp, std::span<const int> shared_places,
                     std::shared_ptr<const Coordinates> frame, Magnitude magnitude)
    : coordinates(std::move(frame)),
      origin(qp.size()),
      gradient(coordinates->size()),
      magnitude(magnitude) {
  const Vector& lengths = coordinates->row_lengths;
  Vector right_sides;
  for (const int row : coordinates->equalities) right_sides.push_back(qp.l[row] / lengths[row]);
  multiply(coordinates->particular, right_sides.data(), origin.data());
  for (const int place : shared_places) shared_origin.push_back(origin[place]);
  const Vector full_gradient = qp.gradient(origin);
  add_transposed(1, coordinates->basis, full_gradient.data(), gradient.data());
  slope = norm(full_gradient) + norm(qp.q);

  const Vector values = qp.constraint_values(origin);
  auto next = coordinates->inequalities.begin();
  for (int row = 0; row < qp.constraint_count(); ++row) {
    const double below = qp.l[row] - values[row];
    const double above = qp.u[row] - values[row];
    if (next == coordinates->inequalities.end() || *next != row) {
      fixed_violation = std::max({fixed_violation, below / lengths[row], -above / lengths[row]});
      continue;
    }
    ++next;
    lower.push_back(below);
    upper.push_back(above);
  }
}

double Condensed::infeasibility(Context& context) const {
  // Columns of unit length keep the cost's scale out of the test.
  Block normals = transposed(coordinates->normals);
  const Vector squares = column_products(coordinates->basis, coordinates->basis);
  for (int row = 0; row < normals.rows(); ++row) {
    for (int c = 0; c < normals.cols(); ++c) normals[row][c] /= std::sqrt(squares[c]);
  }
  Vector nearest(coordinates->size());
  const double left = Projection(std::move(normals), lower, upper)
                          .project(Vector(nearest.size()), nearest, context);
  const double violation = std::max(left, fixed_violation);
  return violation > 0 ? violation / (norm(origin) + norm(nearest)) : 0;
}

bool Condensed::is_unbounded(Context& context) const {
  // The steepest feasible ray is the projection of the descent on the cone of all feasible rays.
  const int flat = coordinates->flat;
  const Block all = transposed(coordinates->normals);
  const ConstView normals = all.view().columns(coordinates->size() - flat, flat);
  Block cone(0, flat);
  Vector below;
  Vector above;
  for (int row = 0; row < normals.rows; ++row) {
    const double length = coordinates->row_lengths[coordinates->inequalities[row]];
    if (norm(row_of(normals, row)) <= negligible * length) continue;
    cone.reshape(cone.rows() + 1, flat);
    std::copy_n(normals[row], flat, cone[cone.rows() - 1]);
    below.push_back(std::isfinite(lower[row]) ? 0 : -infinity);
    above.push_back(std::isfinite(upper[row]) ? 0 : infinity);
  }
  const Vector descent = scaled({gradient.end() - flat, gradient.end()}, -1);
  Vector ray(flat);
  Projection(std::move(cone), below, above).project(descent, ray, context);
  return norm(ray) > negligible_slope * slope;
}

}  // namespace edgetune::detail
