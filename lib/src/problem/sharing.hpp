#pragma once

#include <edgetune/weights.hpp>

#include "dense/small_matrix.hpp"
#include "problem/holdings.hpp"

namespace edgetune::detail {

/// Who agrees with whom, and on what. An *entry* is one variable of one incidence, and a *slot* one
/// variable of one group. `copy` is R of docs/problems.md.
struct Sharing {
  /// `variables` has a list for each group, or one for all. A copy of -1 marks a variable that a
  /// member does not share.
  Sharing(const Holdings& holdings, Groups groups, const std::vector<std::vector<int>>& variables);

  int node_count() const { return count(copy_begin) - 1; }
  int copy_count() const { return copy_begin.back(); }
  int entry_count() const { return count(copy); }
  int dimension(int group) const { return slot_begin[group + 1] - slot_begin[group]; }
  int largest_dimension() const;
  std::span<const int> incidences_of(int node) const { return slice(by_node, node_begin, node); }

  Groups groups;
  std::vector<int> copy_begin;      ///< For each node.
  std::vector<int> slot_begin{0};   ///< For each group.
  std::vector<int> entry_begin{0};  ///< For each incidence,
  std::vector<int> group_of;        ///< and its group.
  std::vector<int> copy;            ///< For each entry.
  std::vector<int> node_begin;
  std::vector<int> by_node;
};

/// P_k = gamma * w_k * M_j, without gamma.
struct Penalties {
  /// Nothing for the identity, else a diagonal or a whole matrix.
  ConstSpan metric(int group) const {
    return metrics.empty() ? ConstSpan() : metrics[metrics.size() == 1 ? 0 : group];
  }

  /// y = factor * M_j x
  void apply(int group, double factor, ConstSpan x, double* y) const {
    apply_matrix(metric(group), factor, x, y);
  }

  Vector weights;
  std::vector<Vector> metrics{};  ///< One a group, one for all, or none.
};

/// Refuses a metric that has the wrong size, or is not symmetric and positive definite.
void validate_metric(ConstSpan metric, int size, int group);

}  // namespace edgetune::detail
