#include "network/routes.hpp"

#include "network/skeleton.hpp"

namespace edgetune::detail {

int centre_of(const Groups& groups, int group) {
  const bool needs_one = groups.centers[group] == Groups::no_center && groups[group].size() != 2;
  return needs_one ? groups[group][0] : groups.centers[group];
}

std::optional<Edge> link_of(const Groups& groups, int group, int incidence) {
  const int centre = centre_of(groups, group);
  if (centre == Groups::no_center) return link_between(groups[group][0], groups[group][1]);
  if (centre == groups.members[incidence]) return std::nullopt;
  return link_between(centre, groups.members[incidence]);
}

Routes::Routes(const Groups& groups) {
  std::vector<std::tuple<int, int, int>> carried;
  for (int j = 0; j < groups.size(); ++j) {
    for (int k = groups.offsets[j]; k < groups.offsets[j + 1]; ++k) {
      if (const auto link = link_of(groups, j, k))
        carried.emplace_back(link->source, link->target, k);
    }
  }
  std::ranges::sort(carried);
  for (const auto& [source, target, k] : carried) {
    if (links.empty() || ends_of(links.back()) != std::pair(source, target)) {
      links.push_back({source, target});
      begin_.push_back(begin_.back());
    }
    incidences_.push_back(k);
    ++begin_.back();
  }
}

Routes Routes::without(const std::vector<bool>& is_dropped) const {
  Routes rest;
  for (int link = 0; link < size(); ++link) {
    if (is_dropped[link]) continue;
    rest.links.push_back(links[link]);
    std::ranges::copy(incidences_of(link), std::back_inserter(rest.incidences_));
    rest.begin_.push_back(count(rest.incidences_));
  }
  return rest;
}

int Routes::find(Edge link) const {
  const auto ends = ends_of(link_between(link.source, link.target));
  const auto found = std::ranges::lower_bound(links, ends, {}, ends_of);
  const bool is_there = found != links.end() && ends_of(*found) == ends;
  return is_there ? static_cast<int>(found - links.begin()) : -1;
}

Vector Routes::after_failure(int link, Vector weights) const {
  for (const int k : incidences_of(link)) weights[k] = failed_weight;
  return weights;
}

Routes spare_links(const Groups& groups) {
  const Routes all(groups);
  return all.without(bridges_among(groups.node_count, all.links));
}

std::vector<Edge> cutting_links(const Groups& groups, const std::vector<Edge>& network) {
  const Routes used(groups);
  if (used.size() == count(network)) return {};
  const std::vector<bool> cuts_groups = bridges_among(groups.node_count, used.links);
  const std::vector<bool> cuts_network = bridges_among(groups.node_count, network);
  std::vector<Edge> cutting;
  for (int e = 0; e < count(network); ++e) {
    const int link = used.find(network[e]);
    if (link >= 0 && cuts_groups[link] && !cuts_network[e]) cutting.push_back(network[e]);
  }
  return cutting;
}

}  // namespace edgetune::detail
