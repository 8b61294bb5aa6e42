// Equilibration. The solvers' tolerances mean something only where the data are near 1, so they
// work on x / unit and cost / unit. The units are those that bring the data nearest to 1 in the
// logarithm (Curtis and Reid, 1972). A change of the user's units changes them by just that factor,
// and so leaves the equilibrated problem as it was.
#pragma once

#include <map>

#include "problem/holdings.hpp"
#include "problem/qp/instance_table.hpp"

namespace edgetune::detail {

struct Units {
  Vector variables;
  double cost = 1;
};

/// From a few of the instances, and always the same ones.
Units find_units(const Holdings& holdings, const InstanceTable& instances, Context& context);

/// Rewrites QPs in these units, with a largest entry of 1 in each row of A. Instances that shared a
/// matrix still do.
class Equilibration {
 public:
  Equilibration(const Holdings& holdings, Units units)
      : holdings_(holdings), units_(std::move(units)) {}

  const Units& units() const { return units_; }
  Quadratics apply(const Quadratics& nodes);

 private:
  using Source = std::pair<int, std::shared_ptr<const SparseMatrix>>;  ///< A node and its matrix.
  struct Rows {
    std::shared_ptr<const SparseMatrix> A;
    Vector units;
  };

  std::shared_ptr<const SparseMatrix> hessian_of(int node, const Quadratic& qp);
  const Rows& rows_of(int node, const Quadratic& qp);
  double unit_of(int node, int place) const { return units_.variables[holdings_.of(node)[place]]; }

  const Holdings& holdings_;
  Units units_;
  std::map<Source, std::shared_ptr<const SparseMatrix>> hessians_;
  std::map<Source, Rows> rows_;
};

/// The sizes that the data of one equilibrated instance suggest for x and for a gradient.
struct Magnitude {
  double length = 1;
  double force = 1;
};

/// A bound that is this many lengths from the origin is taken for none, until it proves active.
inline constexpr double far_bound = 1e4;

Magnitude magnitude_of(const Quadratics& nodes);
/// The same, where x is known to be this long.
Magnitude magnitude_at(const Quadratics& nodes, double length);

}  // namespace edgetune::detail
