// A run's error looks at the shared variables alone, in the user's units. This looks at the whole
// answer that the user gets, in equilibrated units: a point that meets every constraint at the
// least cost is optimal.
#pragma once

#include "problem/instance.hpp"
#include "problem/qp/central.hpp"

namespace edgetune::detail {

class OptimalityCheck {
 public:
  /// For equilibrated nodes. The holdings must outlive it. Without both central solutions it
  /// cannot judge the objective.
  OptimalityCheck(const Holdings& holdings, Vector units, Quadratics nodes,
                  CentralSolution central);

  Flaw operator()(const Vector& node_values, AnswerTolerance asked) const;

 private:
  /// A long chain of constraints makes x far longer than the data, but no single row. So a value is
  /// judged by the largest, and a row by the usual one.
  enum class Reference { largest, usual };

  /// Each variable's size, by which its error is judged.
  Vector sizes_at(const Vector& x, Reference reference, double tolerance) const;
  Flaw worst_value(const Vector& node_values, const Vector& x, const Vector& sizes,
                   AnswerTolerance asked) const;
  Flaw worst_constraint(const Vector& x, const Vector& sizes) const;
  Flaw objective_gap(const Vector& x, double tolerance) const;

  const Holdings& holdings_;
  Vector units_;
  Quadratics nodes_;
  CentralSolution central_;
};

}  // namespace edgetune::detail
