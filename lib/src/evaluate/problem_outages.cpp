#include "evaluate/problem_outages.hpp"

#include "network/skeleton.hpp"
#include "spectral/criticality.hpp"

namespace edgetune::detail {
namespace {

/// For each slot, the copy with which the members' copies exchange their messages.
std::vector<int> central_copies(const Sharing& sharing) {
  std::vector<int> copies(sharing.slot_begin.back(), -1);
  for (int k = 0; k < sharing.incidence_count(); ++k) {
    const bool is_centre = !link_of(sharing.groups, sharing.group_of[k], k);
    for (int e = sharing.entry_begin[k]; e < sharing.entry_begin[k + 1]; ++e) {
      if (is_centre || copies[sharing.slot[e]] < 0) copies[sharing.slot[e]] = sharing.copy[e];
    }
  }
  return copies;
}

/// Each penalty as one number.
Vector penalty_sizes(const Sharing& sharing, const Penalties& penalties) {
  Vector sizes(sharing.incidence_count());
  for (int k = 0; k < count(sizes); ++k) {
    for (int c = 0; c < sharing.size_of(k); ++c)
      sizes[k] += penalties.weights[k] *
                  diagonal_entry(penalties.metric_of(sharing, k), sharing.size_of(k), c);
  }
  return scaled(sizes, 1 / mean(sizes));
}

}  // namespace

Routes spare_links(const Sharing& sharing) {
  const Routes all(sharing.groups);
  const std::vector<int> central = central_copies(sharing);
  std::vector<Edge> between_copies;
  std::vector<int> carrier;
  for (int link = 0; link < all.size(); ++link) {
    std::vector<Edge> own;
    for (const int k : all.incidences_of(link)) {
      for (int e = sharing.entry_begin[k]; e < sharing.entry_begin[k + 1]; ++e) {
        if (const int other = central[sharing.slot[e]]; other != sharing.copy[e])
          own.push_back(link_between(sharing.copy[e], other));
      }
    }
    sort_distinct(own);
    between_copies.insert(between_copies.end(), own.begin(), own.end());
    carrier.resize(between_copies.size(), link);
  }
  std::vector<bool> is_needed(all.size());
  for (int e = 0; const bool is_bridge : bridges_among(sharing.copy_count(), between_copies)) {
    if (is_bridge) is_needed[carrier[e]] = true;
    ++e;
  }
  return all.without(is_needed);
}

bool falls_apart(const Sharing& sharing, const Vector& weights) {
  Components intact(sharing.copy_count() + sharing.slot_begin.back());
  Components remaining = intact;
  for (int k = 0; k < sharing.incidence_count(); ++k) {
    for (int e = sharing.entry_begin[k]; e < sharing.entry_begin[k + 1]; ++e) {
      const int slot = sharing.copy_count() + sharing.slot[e];
      intact.join(sharing.copy[e], slot);
      if (weights[k] != failed_weight) remaining.join(sharing.copy[e], slot);
    }
  }
  return std::ranges::any_of(sharing.copy,
                             [&](int copy) { return remaining.root(copy) != intact.root(copy); });
}

/// The ranking takes all variables for one. Where they leave the nodes in several pieces, it goes
/// by the penalties alone.
Outages outages_of(const Sharing& sharing, Context& context) {
  const auto rank = [&](const Candidate& candidate, const Routes& links) {
    constexpr int probes = 32;
    const Vector sizes = penalty_sizes(sharing, candidate.penalties);
    Components pieces(sharing.node_count());
    pieces.join(sharing.groups);
    if (pieces.count() == 1) {
      const Topology topology(sharing.groups, context);
      return criticality(Laplacian(topology, sizes), Vector(topology.nodes, 1), links, probes);
    }
    Vector by_link;
    for (int link = 0; link < links.size(); ++link)
      by_link.push_back(sizes[links.incidences_of(link)[0]]);
    return by_link;
  };
  return {spare_links(sharing), rank};
}

}  // namespace edgetune::detail
