#pragma once

#include <edgetune/weights.hpp>

#include "dense/small_matrix.hpp"
#include "problem/holdings.hpp"

namespace edgetune::detail {

/// Who agrees with whom, and on what. An *entry* is one variable of one incidence, and a *slot* one
/// variable of one group. `copy` is R of docs/problems.md.
struct Sharing {
  using Lists = std::vector<std::vector<int>>;

  /// `variables` has a list for each group, or one for all. `parts` has one for each incidence, of
  /// places in its group's list, or none where all members bring all. A copy of -1 marks a variable
  /// that a member does not share.
  Sharing(const Holdings& holdings, Groups groups, const Lists& variables, const Lists& parts = {});

  int node_count() const { return count(copy_begin) - 1; }
  int copy_count() const { return copy_begin.back(); }
  int entry_count() const { return count(copy); }
  int incidence_count() const { return count(group_of); }
  int size_of(int incidence) const { return entry_begin[incidence + 1] - entry_begin[incidence]; }
  int dimension(int group) const { return slot_begin[group + 1] - slot_begin[group]; }
  int largest_incidence() const;
  std::span<const int> incidences_of(int node) const { return slice(by_node, node_begin, node); }
  /// The entries in the order of their copies, which no choice of groups without a network changes.
  std::vector<int> entries_by_copy() const;

  Groups groups;
  std::vector<int> copy_begin;      ///< For each node.
  std::vector<int> slot_begin{0};   ///< For each group.
  std::vector<int> entry_begin{0};  ///< For each incidence,
  std::vector<int> group_of;        ///< and its group.
  std::vector<int> copy;            ///< For each entry,
  std::vector<int> slot;            ///< and again.
  std::vector<int> node_begin;
  std::vector<int> by_node;
  bool has_parts;  ///< Then a metric can only be a member's own.
};

/// P_k = gamma * w_k * M, without gamma. The *owner* of a metric M is a group, or one incidence.
struct Penalties {
  /// Nothing for the identity, else a diagonal or a whole matrix.
  ConstSpan metric(int owner) const {
    return metrics.empty() ? ConstSpan() : metrics[metrics.size() == 1 ? 0 : owner];
  }
  int owner_of(const Sharing& sharing, int k) const { return by_member ? k : sharing.group_of[k]; }
  ConstSpan metric_of(const Sharing& sharing, int k) const { return metric(owner_of(sharing, k)); }
  /// For each owner, its number of variables.
  std::vector<int> metric_sizes(const Sharing& sharing) const;
  /// The simplest shape that holds them.
  Metric shape(const Sharing& sharing) const;

  Vector weights;
  std::vector<Vector> metrics{};  ///< One an owner, one for all, or none.
  bool by_member = false;
};

/// The same penalties, with a metric for each incidence.
Penalties by_member(const Sharing& sharing, const Penalties& penalties);

/// Refuses a metric that has the wrong size, or is not symmetric and positive definite. `owner` is
/// for the message.
void validate_metric(ConstSpan metric, int size, std::string_view owner);

}  // namespace edgetune::detail
