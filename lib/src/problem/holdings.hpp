#pragma once

#include "support/basics.hpp"

namespace edgetune::detail {

/// Which node holds which variable. A *copy* is one node's value of a shared variable, and vectors
/// over the copies list each node's in turn.
struct Holdings {
  /// Every node holds every variable.
  static Holdings full(int node_count, int dimension);

  void add_node(std::span<const int> held);
  /// Makes copies of the variables that have two holders or more.
  void find_copies();

  int node_count() const { return count(begin) - 1; }
  int copy_count() const { return count(copy_place); }
  std::span<const int> of(int node) const { return slice(variables, begin, node); }
  /// Where the node's copies stand among its variables.
  std::span<const int> shared_places(int node) const { return slice(copy_place, copy_begin, node); }

  /// The holders of each variable, in rising order.
  std::vector<std::vector<int>> holders() const;
  /// From one value a variable to one a copy.
  Vector on_copies(const Vector& by_variable) const;
  /// The same, to one for each variable of this node.
  Vector on_node(int node, const Vector& by_variable) const;
  /// From each node's values, in turn, to each variable's mean.
  Vector means(const Vector& node_values) const;

  int variable_count = 0;
  std::vector<int> begin{0};
  std::vector<int> variables;
  std::vector<int> copy_begin{0};
  std::vector<int> copy_place;
};

}  // namespace edgetune::detail
