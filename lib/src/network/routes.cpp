#include "network/routes.hpp"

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

}  // namespace edgetune::detail
