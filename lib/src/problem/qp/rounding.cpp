#include "problem/qp/rounding.hpp"

#include "problem/qp/interior_point.hpp"

namespace edgetune::detail {

std::optional<double> semidefinite_lift(const SparseMatrix& upper, int size) {
  constexpr double most = 20 * coarsest_rounding;  // The errors of many entries add up.
  if (is_positive_semidefinite(upper, size, finest_rounding)) return 0;
  if (!is_positive_semidefinite(upper, size, most)) return std::nullopt;
  double low = finest_rounding;
  double high = most;
  while (high > 2 * low) {
    const double middle = std::sqrt(low * high);
    (is_positive_semidefinite(upper, size, middle) ? high : low) = middle;
  }
  return 2 * high;  // An eigenvalue near 0 would turn the rounding of q into a long x.
}

bool free_repeated_equalities(Quadratic& qp, const Coordinates& coordinates,
                              std::span<const int> shared_places, Context& context) {
  if (coordinates.nearly_dependent.empty()) return false;
  Quadratic freed = qp;
  for (const int row : coordinates.nearly_dependent)
    std::tie(freed.l[row], freed.u[row]) = std::pair(-infinity, infinity);
  const Vector x = Condensed(freed, shared_places,
                             std::make_shared<Coordinates>(freed, shared_places, context), {})
                       .origin;
  const Vector values = qp.constraint_values(x);
  for (const int row : coordinates.nearly_dependent) {
    if (std::abs(values[row] - qp.l[row]) >
        2 * coarsest_rounding * coordinates.row_lengths[row] * norm(x))
      return false;
  }
  qp = std::move(freed);
  return true;
}

std::optional<double> admit(Quadratic& qp, const Vector& x, double least) {
  const Vector values = qp.constraint_values(x);
  const Vector sizes = qp.row_sizes(x);
  double largest = 0;
  for (int row = 0; row < qp.constraint_count(); ++row) {
    const double excess = std::max(qp.l[row] - values[row], values[row] - qp.u[row]);
    if (!(excess > 0)) continue;
    largest = std::max(largest, excess / std::max(sizes[row], least));
    if (qp.is_equality(row)) qp.l[row] = qp.u[row] = values[row];
    // An inequality gives way twice as far, which leaves the central solver an interior.
    if (values[row] < qp.l[row]) qp.l[row] -= 2 * excess;
    if (values[row] > qp.u[row]) qp.u[row] += 2 * excess;
  }
  return largest <= 2 * coarsest_rounding ? std::optional(largest) : std::nullopt;
}

}  // namespace edgetune::detail
