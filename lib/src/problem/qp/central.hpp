// All the nodes' equilibrated QPs as one, as no node could solve it.
#pragma once

#include <optional>

#include "problem/qp/units.hpp"

namespace edgetune::detail {

struct CentralSolution {
  bool exists() const { return !x.empty(); }

  Vector x{};      ///< One value a variable.
  Vector other{};  ///< From another start. The two differ where x is not unique, or not accurate.
  Magnitude magnitude{};  ///< That of the data, unless a far bound is active.
  /// Where there is no x: the point that breaks the constraints least, if it breaks them at all.
  Vector closest{};
};

CentralSolution solve_centrally(const Holdings& holdings, const Quadratics& nodes, bool twice,
                                Context& context);

/// The x with the least sum of squared violations, for a QP whose x is about that long.
std::optional<Vector> closest_to_feasible(const Quadratic& qp, double length, Context& context);

/// Two copies that stay apart when all come as close as their nodes' constraints allow.
struct Disagreement {
  int variable;
  int low_node;
  int high_node;
  double distance;
};

/// The widest; nothing where the nodes can agree.
std::optional<Disagreement> find_disagreement(const Holdings& holdings, const Quadratics& nodes,
                                              double length, Context& context);

/// The node whose cost falls fastest along a ray on which the total falls without end, if there is
/// one.
std::optional<int> find_unbounded_node(const Holdings& holdings, const Quadratics& nodes,
                                       Context& context);

}  // namespace edgetune::detail
