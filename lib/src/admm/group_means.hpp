// The mean of a group's members, weighted by their penalties. S_k picks a member's variables out of
// its group's:
//
//     z = E^-1 sum_k S_k^T W_k v_k        E = sum_k S_k^T W_k S_k
//
// W_k is P_k without what all members have in common: gamma, and the metric where that is the
// group's. E is diagonal unless members have matrices of their own, and then it is factored once.
#pragma once

#include <memory>

#include "admm/method.hpp"

namespace edgetune::detail {

class GroupMeans {
 public:
  /// The arguments must outlive it.
  GroupMeans(const Sharing& sharing, const Penalties& penalties, Exchange& exchange,
             const Context& context);
  ~GroupMeans();

  /// From one value an entry to one a slot.
  void average(const Vector& entries, Vector& slots);
  /// slots = E^-1 slots
  void divide(Vector& slots) const;

 private:
  struct Factor;

  void add_products(const Vector& entries, Vector& slots);
  void for_each_group(FunctionRef<void(int)> task) const;

  const Sharing& sharing_;
  const Penalties& penalties_;
  Exchange& exchange_;
  const Context& context_;
  Vector diagonals_;  ///< Of each W_k, unless some are matrices.
  Vector weighted_;   ///< Room for each W_k v_k.
  Vector totals_;     ///< The diagonal of E, where that is all of it.
  std::unique_ptr<Factor> factor_;
};

/// Adds the upper triangle of S_k^T W_k S_k to a matrix on the slots, of which `shift` are skipped.
void add_penalty_entries(const Sharing& sharing, const Penalties& penalties, int k, int shift,
                         SparseMatrix& matrix);

/// True where E may be more than a diagonal.
bool couples_slots(const Sharing& sharing, const Penalties& penalties);

}  // namespace edgetune::detail
