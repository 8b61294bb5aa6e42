#include "design/network/group_search.hpp"

#include <algorithm>

#include "design/network/smooth.hpp"
#include "network/grouping.hpp"
#include "network/weighting.hpp"
#include "support/budget.hpp"

namespace edgetune::detail {
namespace {

constexpr double negligible_share = 0.05;  // Of its node's degree.
constexpr int rounds = 3;                  // Later ones drop next to nothing.

/// Without the memberships of negligible weight, unless the network would fall apart.
Weighting pruned(const Weighting& stars) {
  const Groups& groups = stars.groups;
  const Vector degrees = sums_by_node(groups, stars.weights);
  std::vector<int> center_of;
  for (int j = 0; j < groups.size(); ++j)
    center_of.resize(groups.offsets[j + 1], groups.centers[j]);
  const auto share = [&](int k) { return stars.weights[k] / degrees[groups.members[k]]; };
  std::vector<int> ranking = indices(count(center_of));
  std::ranges::stable_sort(ranking, std::greater(), share);
  std::vector<bool> is_kept(center_of.size());
  Components components(groups.node_count);
  for (const int k : ranking) {
    is_kept[k] = share(k) >= negligible_share ||
                 components.root(groups.members[k]) != components.root(center_of[k]);
    if (is_kept[k]) components.join(groups.members[k], center_of[k]);
  }

  Weighting rest{.groups = {.node_count = groups.node_count}};
  for (int j = 0; j < groups.size(); ++j) {
    std::vector<int> members;
    Vector weights;
    for (int k = groups.offsets[j]; k < groups.offsets[j + 1]; ++k) {
      if (!is_kept[k] && groups.members[k] != groups.centers[j]) continue;
      members.push_back(groups.members[k]);
      weights.push_back(stars.weights[k]);
    }
    if (members.size() < 2) continue;
    rest.groups.add(members, groups.centers[j]);
    rest.weights.insert(rest.weights.end(), weights.begin(), weights.end());
  }
  return rest;
}

/// A star of two needs no centre, and one that lies within another star of its link adds nothing.
Groups simplified(const Groups& stars) {
  Groups larger{.node_count = stars.node_count};
  for (int j = 0; j < stars.size(); ++j) {
    if (stars[j].size() > 2) larger.add(stars[j], stars.centers[j]);
  }
  return with_all_links(std::move(larger), links_of(stars));
}

}  // namespace

Groups search_groups(const NetworkData& network, Context& context) {
  std::vector<int> by_name = indices(network.node_count);
  std::ranges::sort(by_name, {}, [&](int node) { return network.name_of(node); });
  const std::vector<int> place = inverse_permutation(by_name);
  std::vector<Edge> links;
  links.reserve(network.edges.size());
  for (const auto [a, b] : network.edges) links.push_back({place[a], place[b]});
  require_connected(network);

  Weighting stars{.groups =
                      make_groups(NetworkData::of(Network::from_edges(network.node_count, links)),
                                  Grouping::stars)};
  stars.weights.assign(stars.groups.members.size(), 1);
  for (int round = 0; round < rounds; ++round) {
    const Topology topology(stars.groups, context);
    smooth({stars.groups, topology}, Vector(topology.nodes, 1), smoothing_steps(topology),
           stars.weights);
    stars = pruned(stars);
  }
  return relabelled(simplified(stars.groups), by_name, network.node_count);
}

}  // namespace edgetune::detail
