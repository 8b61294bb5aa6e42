// Messages travel between a member and its group's centre, and in a plain pair between its two
// members. In a larger group without a centre, the first member serves as one.
#pragma once

#include <optional>

#include "network/graph.hpp"
#include "support/basics.hpp"

namespace edgetune::detail {

inline Edge link_between(int a, int b) {
  return {std::min(a, b), std::max(a, b)};
}

/// The node that averages for a group. A plain pair has `Groups::no_center`.
int centre_of(const Groups& groups, int group);

/// The link that carries the messages of an incidence of that group. A centre's own has none.
std::optional<Edge> link_of(const Groups& groups, int group, int incidence);

/// The weight of an incidence whose link has failed. No sum can tell it from zero, and yet a group
/// whose members have all failed still has a mean.
inline constexpr double failed_weight = 1e-150;

/// Some of the links that carry a set of groups, each with its incidences.
class Routes {
 public:
  /// All of them.
  explicit Routes(const Groups& groups);
  Routes without(const std::vector<bool>& is_dropped) const;

  int size() const { return count(links); }
  /// -1 for a link that is not among them.
  int find(Edge link) const;
  std::span<const int> incidences_of(int link) const { return slice(incidences_, begin_, link); }
  /// The weights once that link has failed.
  Vector after_failure(int link, Vector weights) const;

  std::vector<Edge> links;  ///< Sorted.

 private:
  Routes() = default;

  std::vector<int> begin_{0};
  std::vector<int> incidences_;
};

/// A link is *spare* if the groups stay connected without it. Since a group is a star of links,
/// those are the ones that are no bridge among the links in use.
Routes spare_links(const Groups& groups);

/// The links that are no bridge among those of the `network`, and yet are not spare.
std::vector<Edge> cutting_links(const Groups& groups, const std::vector<Edge>& network);

}  // namespace edgetune::detail
