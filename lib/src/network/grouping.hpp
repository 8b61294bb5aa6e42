#pragma once

#include <edgetune/weights.hpp>

#include "network/network_data.hpp"

namespace edgetune::detail {

/// The groups of a connected network.
Groups make_groups(const NetworkData& network, Grouping grouping);

/// By the `bipartite_graph` of some groups.
bool share_a_group(const Graph& membership, int a, int b);

/// For each incidence of `to`, the same one in `from`. Nothing unless they are the same groups, in
/// whatever order.
std::optional<std::vector<int>> matching_incidences(const Groups& from, const Groups& to);

inline bool are_same_groups(const Groups& a, const Groups& b) {
  return a == b || matching_incidences(a, b);
}

/// What tables call these groups: a grouping's name, "hypergraph", or "custom".
std::string_view name_of_groups(const NetworkData& network, const Groups& groups);

/// The links that carry the messages of pairs and of groups with a centre, sorted.
std::vector<Edge> links_of(const Groups& groups);
/// With a pair for each of these sorted links that no group uses.
Groups with_all_links(Groups groups, const std::vector<Edge>& links);

/// Node i becomes label[i], of `node_count`.
Groups relabelled(Groups groups, const std::vector<int>& label, int node_count);

/// The communication in one iteration.
struct Traffic {
  int rounds = 1;
  double messages = 0;
};

Traffic traffic_of(const Groups& groups);

}  // namespace edgetune::detail
