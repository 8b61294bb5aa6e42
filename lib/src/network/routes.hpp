// Messages travel between a member and its group's centre, and in a plain pair between its two
// members. In a larger group without a centre, the first member serves as one.
#pragma once

#include <optional>

#include "network/graph.hpp"

namespace edgetune::detail {

inline Edge link_between(int a, int b) {
  return {std::min(a, b), std::max(a, b)};
}

/// The node that averages for a group. A plain pair has `Groups::no_center`.
int centre_of(const Groups& groups, int group);

/// The link that carries the messages of an incidence of that group. A centre's own has none.
std::optional<Edge> link_of(const Groups& groups, int group, int incidence);

}  // namespace edgetune::detail
