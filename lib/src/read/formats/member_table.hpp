// A table with a row for each member of each group. It can be a hypergraph, or its weights.
#pragma once

#include "text/table.hpp"

namespace edgetune::detail {

struct MemberColumns {
  explicit MemberColumns(const Row& header);

  /// 7 and 7.0 are one group.
  std::string group_at(const Table& table, const Row& row) const;
  double weight_at(const Table& table, const Row& row) const;

  int group;
  int node;
  int weight;
  bool is_scaling;  ///< The column is the diagonal of S, whose squares are the weights.
};

}  // namespace edgetune::detail
