#include "problem/known_links.hpp"

#include "network/grouping.hpp"
#include "problem/problem_weights.hpp"

namespace edgetune::detail {

KnownLinks::KnownLinks(const NetworkData& network) : nodes_(network), network_(&network) {
  if (network.is_hypergraph) membership_ = bipartite_graph(network.groups);
}

KnownLinks::KnownLinks(const ProblemData& problem)
    : nodes_(problem.nodes),
      network_(problem.network ? &NetworkData::of(*problem.network) : nullptr),
      in_network_(problem.in_network) {
  if (network_ == nullptr) {
    Groups groups{.node_count = nodes_.node_count};
    for (const std::vector<int>& holders : holder_sets(problem)) groups.add(holders);
    membership_ = bipartite_graph(groups);
  } else if (network_->is_hypergraph) {
    membership_ = bipartite_graph(network_->groups);
  }
}

bool KnownLinks::has(int a, int b) const {
  if (checked_node(a, nodes_.node_count) == checked_node(b, nodes_.node_count)) return false;
  if (!in_network_.empty()) std::tie(a, b) = std::pair(in_network_[a], in_network_[b]);
  return membership_.size() > 0 ? share_a_group(membership_, a, b) : network_->find_edge(a, b) >= 0;
}

std::string KnownLinks::absence_of(int a, int b) const {
  return fmt::format("{} has no link between '{}' and '{}'",
                     (network_ != nullptr ? *network_ : nodes_).origin, nodes_.name_of(a),
                     nodes_.name_of(b));
}

void KnownLinks::require(int a, int b) const {
  if (!has(a, b)) refuse("{}", absence_of(a, b));
}

void KnownLinks::require(const std::vector<LinkLoss>& losses) const {
  for (const LinkLoss& link : losses) require(link.source, link.target);
}

Edge KnownLinks::find(std::string_view a, std::string_view b) const {
  const auto index_of = [&](std::string_view name) {
    for (int node = 0; node < nodes_.node_count; ++node) {
      if (nodes_.name_of(node) == name) return node;
    }
    refuse("node '{}' is not in {}", name, nodes_.origin);
  };
  const Edge link{index_of(a), index_of(b)};
  require(link.source, link.target);
  return link;
}

}  // namespace edgetune::detail

namespace edgetune {

Edge find_link(const Network& network, std::string_view a, std::string_view b) {
  return detail::KnownLinks(detail::NetworkData::of(network)).find(a, b);
}

Edge find_link(const ConsensusProblem& problem, std::string_view a, std::string_view b) {
  return detail::KnownLinks(detail::ProblemData::of(problem)).find(a, b);
}

}  // namespace edgetune
