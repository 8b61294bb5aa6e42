// A shift moves the agreed values and the multipliers y. The scaled ones would not do, since each
// variable may have a penalty of its own.
#include <unordered_map>

#include "node.hpp"

namespace edgetune::detail::agent {
namespace {

/// For each variable, the one that it starts from. One table may serve all nodes, so it may name
/// variables that this one lacks.
std::vector<int> sources_in(const Node& node, const std::map<std::string, std::string>& shift) {
  std::unordered_map<std::string, int> index;
  for (int c = 0; c < node.dimension(); ++c)
    index.emplace(node.variables.empty() ? std::to_string(c) : node.variables[c], c);
  std::vector<int> sources = indices(node.dimension());
  for (const auto& [variable, source] : shift) {
    if (index.contains(variable) && index.contains(source)) {
      sources[index[variable]] = index[source];
    } else if (node.holds_all && node.variables.empty()) {
      reject("these variables go by their index, from 0 to " + std::to_string(count(index) - 1) +
             ", but `shift` names " + quoted(index.contains(variable) ? source : variable));
    }
  }
  return sources;
}

struct Start {
  double value;
  double multiplier;
};

/// For each variable, those of its groups in turn.
std::vector<std::vector<Start>> starts_in(const Node& node) {
  std::vector<std::vector<Start>> starts(node.dimension());
  for (const Group& group : node.groups) {
    Vector stretch = group.agreed;
    Vector multipliers(group.size());
    add_scaled(-1, group.a, stretch.data());
    apply_matrix(group.penalty.metric, group.penalty.weight, stretch, multipliers.data());
    for (int e = 0; e < group.size(); ++e)
      starts[group.places[e]].push_back({group.agreed[e], multipliers[e]});
  }
  return starts;
}

/// a = z - P^-1 y
void start_from(Vector multipliers, Group& group) {
  Vector factor = group.penalty.metric;
  if (count(factor) > group.size()) cholesky(square_view(Span(factor), group.size()));
  divide_by_factor(factor, multipliers);
  group.a = group.mean_x = group.agreed;
  add_scaled(-1 / group.penalty.weight, multipliers, group.a.data());
  for (Peer& peer : group.peers) peer.held = group.agreed;
}

}  // namespace

void Node::shift(const std::map<std::string, std::string>& table) {
  const std::vector<int> sources = sources_in(*this, table);
  const auto starts = starts_in(*this);
  const Vector before = x;
  for (int c = 0; c < dimension(); ++c) x[c] = last_x[c] = before[sources[c]];
  std::vector<std::size_t> groups_seen(dimension());
  for (Group& group : groups) {
    Vector multipliers(group.size());
    for (int e = 0; e < group.size(); ++e) {
      const int variable = group.places[e];
      const std::vector<Start>& from = starts[sources[variable]];
      const std::size_t turn = groups_seen[variable]++;
      const Start start = turn < from.size() ? from[turn] : Start{x[variable], 0};
      group.agreed[e] = start.value;
      multipliers[e] = start.multiplier;
    }
    start_from(std::move(multipliers), group);
  }
  prepare();
}

}  // namespace edgetune::detail::agent
