#include <algorithm>
#include <functional>
#include <map>
#include <tuple>
#include <unordered_set>

#include "network/builder.hpp"
#include "network/graph.hpp"
#include "network/network_data.hpp"
#include "support/basics.hpp"

namespace edgetune {
namespace detail {
namespace {

/// Each component's size, at its root.
std::vector<int> sizes_of(Components& components, int node_count) {
  std::vector<int> sizes(node_count);
  for (int node = 0; node < node_count; ++node) ++sizes[components.root(node)];
  return sizes;
}

/// The part of the network whose nodes have a new index of 0 or more: whole components.
NetworkData restrict_to(const NetworkData& whole, const std::vector<int>& new_index) {
  NetworkData part;
  part.origin = whole.origin;
  part.format = whole.format;
  part.is_hypergraph = whole.is_hypergraph;
  part.was_reordered = whole.was_reordered;
  part.notes = whole.notes;
  part.skipped = whole.skipped;
  part.columns = whole.columns;
  for (int node = 0; node < whole.node_count; ++node) {
    (new_index[node] < 0 ? part.dropped_names : part.names).push_back(whole.name_of(node));
  }
  part.node_count = part.groups.node_count = count(part.names);
  const auto keep_weight = [&](int k) {
    if (!whole.given.empty()) part.given.push_back(whole.given[k]);
  };
  for (int e = 0; e < count(whole.edges); ++e) {
    const auto [source, target] = whole.edges[e];
    if (new_index[source] < 0) continue;
    part.edges.push_back({new_index[source], new_index[target]});
    keep_weight(e);
  }
  for (int j = 0; j < whole.groups.size(); ++j) {
    if (new_index[whole.groups[j].front()] < 0) continue;
    std::vector<int> members;
    for (int k = whole.groups.offsets[j]; k < whole.groups.offsets[j + 1]; ++k) {
      members.push_back(new_index[whole.groups.members[k]]);
      keep_weight(k);
    }
    part.groups.add(members);
    if (!whole.group_names.empty()) part.group_names.push_back(whole.group_names[j]);
  }
  return part;
}

NetworkBuilder builder_for(int node_count, const std::vector<std::string>& names) {
  if (!names.empty() && count(names) != node_count) {
    refuse("names has {} entries for {} nodes", names.size(), node_count);
  }
  std::unordered_set<std::string_view> seen;
  for (const auto& name : names) {
    if (!seen.insert(name).second) refuse("names has '{}' twice", name);
  }
  NetworkBuilder builder("the network");
  builder.number_nodes(node_count, 0);
  if (!names.empty()) builder.name_nodes(names);
  return builder;
}

/// `weights` is empty, or has one number a member.
Network with_groups(NetworkBuilder builder, int node_count,
                    const std::vector<std::vector<int>>& groups, const Vector& weights) {
  auto weight = weights.begin();
  for (const auto& group : groups) {
    for (const int node : group)
      builder.add_member(checked_node(node, node_count),
                         {weights.empty() ? not_a_number : *weight++, 0});
    builder.end_group();
  }
  return NetworkData::seal(std::move(builder).finish());
}

}  // namespace

std::string lines_label(const LineTally& tally) {
  std::string label;
  for (const int line : tally.lines) label += (label.empty() ? "" : ", ") + std::to_string(line);
  return fmt::format("line{} {}{}", tally.lines.size() == 1 ? "" : "s", label,
                     tally.count > count(tally.lines) && tally.lines.size() > 1 ? ", ..." : "");
}

Components components_of(const NetworkData& network) {
  Components components(network.node_count);
  for (const auto& [source, target] : network.edges) components.join(source, target);
  components.join(network.groups);
  return components;
}

int checked_node(int node, int node_count) {
  if (node < 0 || node >= node_count) refuse("node {} is not among the {} nodes", node, node_count);
  return node;
}

Graph graph_of(const NetworkData& network) {
  if (!network.is_hypergraph) return {network.node_count, network.edges};
  return bipartite_graph(network.groups);
}

Network induced(const NetworkData& network, const Graph& graph, const std::vector<int>& kept) {
  std::vector<Edge> edges;
  std::map<int, std::vector<int>> members;
  for (int node = 0; node < count(kept); ++node) {
    for (const int next : graph.neighbors(kept[node])) {
      const auto found = std::ranges::lower_bound(kept, next);
      if (network.is_hypergraph) {
        members[next].push_back(node);
      } else if (next > kept[node] && found != kept.end() && *found == next) {
        edges.push_back({node, static_cast<int>(found - kept.begin())});
      }
    }
  }
  if (!network.is_hypergraph) return Network::from_edges(count(kept), edges);
  std::vector<std::vector<int>> groups;
  groups.reserve(members.size());
  for (auto& [group, nodes] : members) groups.push_back(std::move(nodes));
  return Network::from_groups(count(kept), groups);
}

Network with_links(const NetworkData& network, std::vector<Edge> links) {
  NetworkData data = network;
  data.edges = std::move(links);
  data.given.clear();
  return NetworkData::seal(std::move(data));
}

Network NetworkData::seal(NetworkData data) {
  data.component_count = components_of(data).count();
  return Network(std::make_shared<const NetworkData>(std::move(data)));
}

std::string NetworkData::name_of(int node) const {
  return names.empty() ? std::to_string(node + first_number) : names[node];
}

int NetworkData::find_edge(int a, int b) const {
  const std::pair wanted(std::min(a, b), std::max(a, b));
  const auto found = std::ranges::lower_bound(edges, wanted, {}, ends_of);
  if (found == edges.end() || ends_of(*found) != wanted) return -1;
  return static_cast<int>(found - edges.begin());
}

void require_connected(const NetworkData& network) {
  if (network.node_count < 2) {
    refuse("{}: consensus needs at least 2 linked nodes, and it has {}", network.origin,
           network.node_count);
  }
  if (network.component_count == 1) return;
  Components components = components_of(network);
  const std::vector<int> sizes = sizes_of(components, network.node_count);
  std::vector<int> roots = indices(network.node_count);
  const int shown = std::min(network.component_count, 4);
  std::ranges::partial_sort(roots, roots.begin() + shown, {},
                            [&](int root) { return std::pair(-sizes[root], root); });
  std::string list;
  for (const int root : std::span(roots).first(shown)) {
    list += fmt::format("{}{} node{} with '{}'", list.empty() ? "" : ", ", sizes[root],
                        sizes[root] == 1 ? "" : "s", network.name_of(root));
  }
  refuse("{} is disconnected: it has {} components ({}{}). `largest_component` keeps the largest",
         network.origin, network.component_count, list,
         shown < network.component_count ? ", ..." : "");
}

}  // namespace detail

using namespace detail;

Network::Network(std::shared_ptr<const NetworkData> data) : data_(std::move(data)) {}

Network Network::from_edges(int node_count, const std::vector<Edge>& edges,
                            const std::vector<double>& weights,
                            const std::vector<std::string>& names) {
  if (!weights.empty() && weights.size() != edges.size()) {
    refuse("weights has {} entries for {} edges", weights.size(), edges.size());
  }
  NetworkBuilder builder = builder_for(node_count, names);
  for (int e = 0; e < count(edges); ++e) {
    builder.add_link(checked_node(edges[e].source, node_count),
                     checked_node(edges[e].target, node_count),
                     {weights.empty() ? not_a_number : weights[e], 0});
  }
  return NetworkData::seal(std::move(builder).finish());
}

Network Network::from_groups(int node_count, const std::vector<std::vector<int>>& groups,
                             const std::vector<std::string>& names) {
  NetworkBuilder builder = builder_for(node_count, names);
  builder.expect_groups();
  return with_groups(std::move(builder), node_count, groups, {});
}

Network Network::from_weighted_groups(int node_count, const std::vector<std::vector<int>>& groups,
                                      const std::vector<double>& weights,
                                      const std::vector<std::string>& names) {
  std::size_t members = 0;
  for (const auto& group : groups) members += group.size();
  if (weights.size() != members)
    refuse("weights has {} entries for the {} members of the groups", weights.size(), members);
  NetworkBuilder builder = builder_for(node_count, names);
  builder.expect_weighted_groups();
  return with_groups(std::move(builder), node_count, groups, weights);
}

int Network::node_count() const {
  return data_->node_count;
}

std::string Network::node_name(int node) const {
  return data_->name_of(checked_node(node, node_count()));
}

std::optional<int> Network::edge_count() const {
  return data_->is_hypergraph ? std::nullopt : std::optional(count(data_->edges));
}

const std::vector<Edge>& Network::edges() const {
  return data_->edges;
}

const std::string& Network::origin() const {
  return data_->origin;
}

int Network::component_count() const {
  return data_->component_count;
}

Network Network::largest_component() const {
  if (component_count() <= 1) return *this;
  Components components = components_of(*data_);
  const std::vector<int> sizes = sizes_of(components, node_count());
  const auto largest = std::ranges::max_element(sizes) - sizes.begin();
  std::vector<int> new_index(node_count(), -1);
  int kept = 0;
  for (int node = 0; node < node_count(); ++node) {
    if (components.root(node) == largest) new_index[node] = kept++;
  }
  NetworkData part = restrict_to(*data_, new_index);
  part.notes.push_back(fmt::format("kept the largest of {} components: {} of {} nodes",
                                   component_count(), kept, node_count()));
  return NetworkData::seal(std::move(part));
}

const std::vector<std::string>& Network::notes() const {
  return data_->notes;
}

}  // namespace edgetune
