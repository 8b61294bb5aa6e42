#include "network/weighting.hpp"

#include <algorithm>
#include <set>

#include "network/graph.hpp"

namespace edgetune::detail {
namespace {

void validate_layout(const Groups& groups) {
  if (groups.node_count < 2 || groups.size() == 0) {
    refuse("groups must join at least 2 nodes; there are {} groups of {} nodes", groups.size(),
           groups.node_count);
  }
  if (count(groups.offsets) != groups.size() + 1 || groups.offsets.front() != 0 ||
      groups.offsets.back() != count(groups.members) || !std::ranges::is_sorted(groups.offsets)) {
    refuse("groups.offsets must rise from 0 to {} in {} steps", groups.members.size(),
           groups.size());
  }
}

void validate_groups(const Groups& groups) {
  validate_layout(groups);
  std::vector<int> last_group(groups.node_count, -1);
  for (int j = 0; j < groups.size(); ++j) {
    if (groups[j].size() < 2) refuse("group {} has fewer than 2 members", j);
    for (const int node : groups[j]) {
      if (node < 0 || node >= groups.node_count) {
        refuse("group {} has member {}, but there are {} nodes", j, node, groups.node_count);
      }
      if (std::exchange(last_group[node], j) == j) refuse("group {} has node {} twice", j, node);
    }
    const int center = groups.centers[j];
    if (center != Groups::no_center && std::ranges::count(groups[j], center) == 0) {
      refuse("the centre {} of group {} is not one of its members", center, j);
    }
  }
}

std::vector<int> sorted(std::span<const int> members) {
  std::vector<int> copy(members.begin(), members.end());
  std::ranges::sort(copy);
  return copy;
}

void require_own_groups(const Groups& groups, const NetworkData& network) {
  std::set<std::vector<int>> known;
  for (int j = 0; j < network.groups.size(); ++j) known.insert(sorted(network.groups[j]));
  for (int j = 0; j < groups.size(); ++j) {
    if (!known.contains(sorted(groups[j]))) refuse("group {} is not in {}", j, network.origin);
  }
}

bool linked_among_themselves(std::span<const int> group, const Graph& graph) {
  const std::vector<int> members = sorted(group);
  Components components(count(members));
  for (int m = 0; m < count(members); ++m) {
    for (const int next : graph.neighbors(members[m])) {
      const auto found = std::ranges::lower_bound(members, next);
      if (found != members.end() && *found == next) {
        components.join(m, static_cast<int>(found - members.begin()));
      }
    }
  }
  return components.count() == 1;
}

void require_distinct_variables(const std::vector<SharedVariables>& all, std::string_view owner) {
  for (int j = 0; j < count(all); ++j) {
    std::set<std::string_view> seen;
    for (const std::string& name : all[j].variables) {
      if (!seen.insert(name).second) refuse("{} {} has the variable '{}' twice", owner, j, name);
    }
  }
}

}  // namespace

void require_links(const Groups& groups, const NetworkData& network) {
  const Graph graph = graph_of(network);
  for (int j = 0; j < groups.size(); ++j) {
    if (network.is_hypergraph) {
      const auto holds_all = [&](int hub) {
        return std::ranges::includes(sorted(graph.neighbors(hub)), sorted(groups[j]));
      };
      if (std::ranges::any_of(graph.neighbors(groups[j].front()), holds_all)) continue;
      refuse("the members of group {} are in no one group of {}", j, network.origin);
    }
    const bool has_center = groups.centers[j] != Groups::no_center;
    if (!has_center && groups[j].size() > 2) {
      if (linked_among_themselves(groups[j], graph)) continue;
      refuse("the members of group {} are not linked to each other in {}", j, network.origin);
    }
    const int hub = has_center ? groups.centers[j] : groups[j].front();
    for (const int node : groups[j]) {
      if (node == hub || network.find_edge(hub, node) >= 0) continue;
      refuse("group {} needs a link from '{}' to '{}', which {} does not have", j,
             network.name_of(hub), network.name_of(node), network.origin);
    }
  }
}

void validate_values(const Weighting& weighting) {
  validate_groups(weighting.groups);
  if (weighting.weights.size() != weighting.groups.members.size()) {
    refuse("there are {} weights for {} incidences", weighting.weights.size(),
           weighting.groups.members.size());
  }
  for (int k = 0; k < count(weighting.weights); ++k) {
    if (!is_positive(weighting.weights[k])) {
      require_positive(fmt::format("weights[{}]", k), weighting.weights[k]);
    }
  }
  if (weighting.gamma) require_positive("gamma", *weighting.gamma);
  if (weighting.theta) require_fraction("theta", *weighting.theta);
  if (weighting.curvature) validate(*weighting.curvature, weighting.groups.node_count);
  if (weighting.shared.size() > 1 && count(weighting.shared) != weighting.groups.size()) {
    refuse("shared has {} entries for {} groups", weighting.shared.size(), weighting.groups.size());
  }
  if (!weighting.by_member.empty() &&
      (weighting.by_member.size() != weighting.weights.size() || weighting.shared.empty())) {
    refuse("by_member has {} entries for {} incidences, and needs `shared` beside it",
           weighting.by_member.size(), weighting.weights.size());
  }
  require_distinct_variables(weighting.shared, "group");
  require_distinct_variables(weighting.by_member, "incidence");
}

void validate(const Weighting& weighting) {
  const Groups& groups = weighting.groups;
  if (groups.node_count > count(groups.members) && groups.size() > 0) {
    refuse("the groups have {} members, too few for {} nodes", groups.members.size(),
           groups.node_count);
  }
  validate_values(weighting);
  if (!weighting.shared.empty()) {
    refuse("these weights have variables or a metric, so they hold only with their own `problem`");
  }
  Components components(groups.node_count);
  components.join(groups);
  if (components.count() > 1) refuse("the groups leave {} components", components.count());
}

void validate(const Weighting& weighting, const NetworkData& network) {
  require_connected(network);
  if (weighting.groups.node_count != network.node_count) {
    refuse("the weights are for {} nodes, but {} has {}", weighting.groups.node_count,
           network.origin, network.node_count);
  }
  validate(weighting);
  (network.is_hypergraph ? require_own_groups : require_links)(weighting.groups, network);
}

void validate(const Curvature& curvature, int node_count) {
  for (const int size : {count(curvature.alphas()), count(curvature.betas())}) {
    if (size != 1 && size != node_count) {
      refuse("curvature has {} entries for {} nodes", size, node_count);
    }
  }
}

Curvature curvature_for(const std::optional<Curvature>& chosen, const Weighting& weighting) {
  Curvature curvature = chosen.value_or(weighting.curvature.value_or(Curvature()));
  validate(curvature, weighting.groups.node_count);
  return curvature;
}

void tie_members(const Groups& groups, std::span<double> values, int largest) {
  for (int j = 0; j < groups.size(); ++j) {
    const auto own = slice(values, groups.offsets, j);
    if (count(own) <= largest) std::ranges::fill(own, mean(own));
  }
}

Vector sums_by_node(const Groups& groups, const Vector& values) {
  Vector sums(groups.node_count);
  for (int k = 0; k < count(values); ++k) sums[groups.members[k]] += values[k];
  return sums;
}

Vector levelled(const Groups& groups, Vector weights) {
  const Vector degrees = sums_by_node(groups, weights);
  for (int k = 0; k < count(weights); ++k)
    weights[k] /= degrees[groups.members[k]] + std::numeric_limits<double>::min();
  return weights;
}

Vector normalized(Vector weights, int node_count) {
  const double factor = node_count / sum(weights);
  return scaled(std::move(weights), factor);
}

}  // namespace edgetune::detail

namespace edgetune {

std::vector<std::vector<Penalty>> node_penalties(const Weighting& weighting) {
  detail::validate(weighting);
  if (!weighting.gamma) detail::refuse("penalties need gamma, and these weights have none");
  const Groups& groups = weighting.groups;
  std::vector<std::vector<Penalty>> penalties(groups.node_count);
  for (int j = 0; j < groups.size(); ++j) {
    for (int k = groups.offsets[j]; k < groups.offsets[j + 1]; ++k) {
      penalties[groups.members[k]].push_back({j, *weighting.gamma * weighting.weights[k]});
    }
  }
  return penalties;
}

}  // namespace edgetune
