#include "network/grouping.hpp"

#include <algorithm>
#include <array>

#include "network/graph.hpp"
#include "support/basics.hpp"

namespace edgetune::detail {
namespace {

void add_pair(Groups& groups, Edge edge) {
  groups.add(std::array{edge.source, edge.target});
}

void add_star(Groups& groups, const Graph& graph, int center) {
  std::vector<int> members{center};
  members.insert(members.end(), graph.neighbors(center).begin(), graph.neighbors(center).end());
  groups.add(members, center);
}

void add_greedy_groups(Groups& groups, const NetworkData& network) {
  // A node in no group has used none of its links, so one sort by degree ranks all the choices.
  const Graph graph(network.node_count, network.edges);
  std::vector<int> ranking = indices(graph.size());
  std::ranges::stable_sort(ranking, {}, [&](int node) { return -graph.degree(node); });
  std::vector<bool> grouped(graph.size());
  for (const int center : ranking) {
    if (grouped[center] || graph.degree(center) < 2) continue;
    add_star(groups, graph, center);
    for (const int node : groups[groups.size() - 1]) grouped[node] = true;
  }
  const Graph membership = bipartite_graph(groups);
  for (const Edge edge : network.edges) {
    if (!share_a_group(membership, edge.source, edge.target)) add_pair(groups, edge);
  }
}

/// The groups by their centres and sorted members, each with its incidences in that order.
auto in_canonical_order(const Groups& groups) {
  std::vector<std::pair<std::vector<int>, std::vector<int>>> all;
  for (int j = 0; j < groups.size(); ++j) {
    std::vector<int> incidences(groups[j].size());
    std::iota(incidences.begin(), incidences.end(), groups.offsets[j]);
    std::ranges::sort(incidences, {}, [&](int k) { return groups.members[k]; });
    std::vector<int> key{groups.centers[j]};
    for (const int k : incidences) key.push_back(groups.members[k]);
    all.emplace_back(std::move(key), std::move(incidences));
  }
  std::ranges::sort(all);
  return all;
}

}  // namespace

/// Each node's neighbours there are its groups, in rising order.
bool share_a_group(const Graph& membership, int a, int b) {
  if (membership.degree(a) > membership.degree(b)) std::swap(a, b);
  return std::ranges::any_of(membership.neighbors(a), [&](int group) {
    return std::ranges::binary_search(membership.neighbors(b), group);
  });
}

std::optional<std::vector<int>> matching_incidences(const Groups& from, const Groups& to) {
  if (from.size() != to.size() || from.members.size() != to.members.size()) return std::nullopt;
  const auto sources = in_canonical_order(from);
  const auto targets = in_canonical_order(to);
  std::vector<int> matches(to.members.size());
  for (int j = 0; j < to.size(); ++j) {
    if (sources[j].first != targets[j].first) return std::nullopt;
    for (int m = 0; m < count(targets[j].second); ++m)
      matches[targets[j].second[m]] = sources[j].second[m];
  }
  return matches;
}

Groups make_groups(const NetworkData& network, Grouping grouping) {
  require_connected(network);
  if (network.is_hypergraph && grouping != Grouping::coordinator) return network.groups;
  Groups groups{.node_count = network.node_count};
  switch (grouping) {
    case Grouping::edges:
      for (const Edge edge : network.edges) add_pair(groups, edge);
      break;
    case Grouping::greedy:
      add_greedy_groups(groups, network);
      break;
    case Grouping::designed:
      refuse("designed groups come with a design: make one, and pass it as `weights`");
    case Grouping::coordinator:
      refuse("the grouping coordinator is for a problem without a network");
    case Grouping::stars:
      const Graph graph(network.node_count, network.edges);
      for (int node = 0; node < graph.size(); ++node) add_star(groups, graph, node);
      break;
  }
  return groups;
}

std::string_view name_of_groups(const NetworkData& network, const Groups& groups) {
  if (network.is_hypergraph) return "hypergraph";
  // Greedy groups are costly to make, and are the same as the edges only on a single link.
  if (network.node_count > 2 && are_same_groups(make_groups(network, Grouping::edges), groups))
    return to_string(Grouping::edges);
  for (const Grouping grouping : {Grouping::greedy, Grouping::stars}) {
    if (are_same_groups(make_groups(network, grouping), groups)) return to_string(grouping);
  }
  return "custom";
}

std::vector<Edge> links_of(const Groups& groups) {
  std::vector<Edge> links;
  for (int j = 0; j < groups.size(); ++j) {
    if (groups.centers[j] == Groups::no_center && groups[j].size() > 2) continue;
    const int hub = groups.centers[j] == Groups::no_center ? groups[j][0] : groups.centers[j];
    for (const int node : groups[j]) {
      if (node != hub) links.push_back({std::min(hub, node), std::max(hub, node)});
    }
  }
  sort_distinct(links);
  return links;
}

Groups with_all_links(Groups groups, const std::vector<Edge>& links) {
  std::vector<Edge> unused;
  std::ranges::set_difference(links, links_of(groups), std::back_inserter(unused), {}, ends_of,
                              ends_of);
  for (const Edge link : unused) add_pair(groups, link);
  return groups;
}

Groups relabelled(Groups groups, const std::vector<int>& label, int node_count) {
  for (int& node : groups.members) node = label[node];
  for (int& center : groups.centers) center = center == Groups::no_center ? center : label[center];
  groups.node_count = node_count;
  return groups;
}

Traffic traffic_of(const Groups& groups) {
  Traffic traffic;
  for (int j = 0; j < groups.size(); ++j) {
    const int size = count(groups[j]);
    const bool has_center = groups.centers[j] != Groups::no_center;
    // The two ends of a bare pair swap values; any other group gathers them and answers.
    if (has_center || size > 2) traffic.rounds = 2;
    traffic.messages += has_center || size == 2 ? 2 * (size - 1) : 2 * size;
  }
  return traffic;
}

}  // namespace edgetune::detail
