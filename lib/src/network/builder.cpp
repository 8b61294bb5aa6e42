#include "network/builder.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <unordered_map>

#include "support/basics.hpp"
#include "support/limits.hpp"
#include "support/memory.hpp"
#include "support/random.hpp"

namespace edgetune::detail {
namespace {

using Arc = NetworkBuilder::Arc;
using Member = NetworkBuilder::Member;

/// A bad weight survives the sum, so that a good one beside it cannot hide it.
GivenWeight add(GivenWeight a, GivenWeight b) {
  if (!is_positive(a.value)) return a;
  return is_positive(b.value) ? GivenWeight{a.value + b.value, a.line} : b;
}

int low_end(const Arc& arc) {
  return std::min(arc.from, arc.to);
}

int high_end(const Arc& arc) {
  return std::max(arc.from, arc.to);
}

/// A counting sort by the low end and small sorts within, which keeps reading linear.
std::vector<Arc> sorted_by_ends(const std::deque<Arc>& arcs, int node_count) {
  std::vector<int> next(node_count + 1);
  for (const Arc& arc : arcs) ++next[low_end(arc) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<Arc> sorted(arcs.size());
  for (const Arc& arc : arcs) sorted[next[low_end(arc)]++] = arc;
  for (int node = 0, begin = 0; node < node_count; begin = next[node++]) {
    std::ranges::sort(sorted.begin() + begin, sorted.begin() + next[node], {},
                      [](const Arc& arc) { return std::pair(high_end(arc), arc.weight.line); });
  }
  return sorted;
}

GivenWeight merged_weight(std::span<const Arc> parallel) {
  std::array<std::optional<GivenWeight>, 2> directions;
  for (const Arc& arc : parallel) {
    auto& total = directions[arc.from < arc.to ? 0 : 1];
    total = total ? add(*total, arc.weight) : arc.weight;
  }
  if (!directions[0] || !directions[1]) return directions[0] ? *directions[0] : *directions[1];
  GivenWeight both = add(*directions[0], *directions[1]);
  if (is_positive(both.value)) both.value /= 2;
  return both;
}

/// Keeps each node's first mention, in a group that is sorted by node.
std::span<Member> distinct(std::span<Member> group) {
  const auto same = [](const Member& a, const Member& b) { return a.node == b.node; };
  return {group.begin(), std::unique(group.begin(), group.end(), same)};
}

struct HashOfMembers {
  std::size_t operator()(const std::vector<int>& nodes) const {
    std::uint64_t hash = 1;
    for (const int node : nodes) hash = Random::mix(hash + node);
    return hash;
  }
};

}  // namespace

NetworkBuilder::NetworkBuilder(std::string origin) {
  data_.origin = std::move(origin);
}

void NetworkBuilder::number_nodes(std::int64_t node_count, int first_number) {
  if (node_count < 0 || node_count > limits::nodes) {
    refuse("{}: {} nodes is outside the size limit of 0 to {}", data_.origin, node_count,
           limits::nodes);
  }
  data_.node_count = data_.groups.node_count = static_cast<int>(node_count);
  data_.first_number = first_number;
}

void NetworkBuilder::name_nodes(std::vector<std::string> names) {
  number_nodes(count(names), 0);
  data_.names = std::move(names);
}

void NetworkBuilder::renumber(const std::vector<int>& new_index) {
  for (Arc& arc : arcs_) arc = {new_index[arc.from], new_index[arc.to], arc.weight};
  for (Member& member : members_) member.node = new_index[member.node];
}

void NetworkBuilder::require_room(std::size_t entries) const {
  if (entries >= limits::entries) {
    refuse("{} passes the size limit of {} links or group members", data_.origin, limits::entries);
  }
}

void NetworkBuilder::add_arc(int from, int to, GivenWeight weight) {
  require_room(arcs_.size());
  arcs_.push_back({from, to, weight});
  has_weights_ = has_weights_ || !std::isnan(weight.value);
}

void NetworkBuilder::add_link(int a, int b, GivenWeight weight) {
  add_arc(std::min(a, b), std::max(a, b), weight);
}

void NetworkBuilder::forget_directions() {
  for (Arc& arc : arcs_) arc = {low_end(arc), high_end(arc), arc.weight};
}

void NetworkBuilder::add_member(int node, GivenWeight weight) {
  require_room(members_.size());
  members_.push_back({node, weight});
  has_weights_ = has_weights_ || !std::isnan(weight.value);
}

void NetworkBuilder::end_group() {
  group_ends_.push_back(count(members_));
}

void NetworkBuilder::end_group(std::string name) {
  end_group();
  group_names_.push_back(std::move(name));
}

void NetworkBuilder::account(Fate fate, int line, std::string_view reason) {
  constexpr int most_lines = 5;
  constexpr int most_reasons = 50;  // A reason may quote the file, which could have any number.
  const auto entry_for = [&](std::string_view text) {
    return std::ranges::find_if(ledger_,
                                [&](const auto& entry) { return entry.second.reason == text; });
  };
  if (count(ledger_) >= most_reasons && entry_for(reason) == ledger_.end())
    reason = "others of these kinds";
  const auto known = entry_for(reason);
  LineTally& tally =
      (known != ledger_.end() ? *known : ledger_.emplace_back(fate, LineTally{std::string(reason)}))
          .second;
  ++tally.count;
  if (line > 0 && count(tally.lines) < most_lines && std::ranges::count(tally.lines, line) == 0)
    tally.lines.push_back(line);
}

void NetworkBuilder::tally(const char* verb, int how_many, const char* what) {
  if (how_many == 0) return;
  tallies_ += fmt::format("{}{} {} {}{}", tallies_.empty() ? "" : ", ", verb, how_many, what,
                          how_many == 1 ? "" : "s");
}

void NetworkBuilder::merge_arcs() {
  for (const Arc& arc : arcs_) {
    if (arc.from == arc.to) {
      account(Fate::passed_over, arc.weight.line, "self-loops");
    } else if (arc.weight.value == 0) {
      account(Fate::doubted, arc.weight.line, "links that have a weight of zero, and were kept");
    }
  }
  const auto loops = std::erase_if(arcs_, [](const Arc& arc) { return arc.from == arc.to; });
  const std::vector<Arc> arcs = sorted_by_ends(std::exchange(arcs_, {}), data_.node_count);
  for (auto first = arcs.begin(); first != arcs.end();) {
    const Edge edge{low_end(*first), high_end(*first)};
    const auto last = std::find_if(first, arcs.end(), [&](const Arc& arc) {
      return low_end(arc) != edge.source || high_end(arc) != edge.target;
    });
    data_.edges.push_back(edge);
    if (has_weights_) data_.given.push_back(merged_weight({first, last}));
    first = last;
  }
  tally("merged", count(arcs) / arcs_per_link_ - count(data_.edges), "parallel or reverse link");
  tally("dropped", static_cast<int>(loops), "self-loop");
}

void NetworkBuilder::require_one_weight(std::span<const Member> sorted_group) const {
  const auto first = std::ranges::adjacent_find(sorted_group, [](const Member& a, const Member& b) {
    return a.node == b.node && std::abs(a.weight.value - b.weight.value) > 0;
  });
  if (first == sorted_group.end()) return;
  refuse("{}: node '{}' is in a group twice, with the weights {} and {}",
         place_in(data_.origin, first[1].weight.line), data_.name_of(first->node),
         first[0].weight.value, first[1].weight.value);
}

void NetworkBuilder::merge_groups() {
  std::unordered_map<std::vector<int>, int, HashOfMembers> first_incidence;
  int lonely = 0;
  int repeated_members = 0;
  for (int j = 0; j < count(group_ends_); ++j) {
    const int begin = j == 0 ? 0 : group_ends_[j - 1];
    const auto listed = std::span(members_).subspan(begin, group_ends_[j] - begin);
    if (!std::ranges::is_sorted(listed, {}, &Member::node)) {
      data_.was_reordered = true;
      std::ranges::stable_sort(listed, {}, &Member::node);
    }
    if (weighs_members_) require_one_weight(listed);
    const auto group = distinct(listed);
    repeated_members += count(listed) - count(group);
    if (group.size() < 2) {
      ++lonely;
      continue;
    }
    std::vector<int> nodes;
    for (const Member& member : group) nodes.push_back(member.node);
    const int next = count(data_.groups.members);
    const int first =
        weighs_members_ ? next : first_incidence.try_emplace(nodes, next).first->second;
    const bool is_new = first == next;
    if (is_new) data_.groups.add(nodes);
    if (is_new && !group_names_.empty()) data_.group_names.push_back(group_names_[j]);
    for (int m = 0; has_weights_ && m < count(group); ++m) {
      if (is_new) {
        data_.given.push_back(group[m].weight);
      } else {
        data_.given[first + m] = add(data_.given[first + m], group[m].weight);
      }
    }
  }
  tally("merged", count(group_ends_) - lonely - data_.groups.size(), "repeated group");
  tally("merged", repeated_members, "repeated member");
  tally("dropped", lonely, "empty or one-node group");
}

NetworkData NetworkBuilder::finish() && {
  require_memory(data_.origin, 8.0 * data_.node_count + 2.0 * sizeof(Arc) * count(arcs_));
  data_.is_hypergraph ? merge_groups() : merge_arcs();
  if (!tallies_.empty()) note(tallies_);
  for (auto& [fate, tally] : ledger_) {
    if (fate != Fate::passed_over) {
      note(fmt::format("{}{}: {}{}", tally.reason, fate == Fate::left_out ? ", left out" : "",
                       tally.count, tally.lines.empty() ? "" : " (" + lines_label(tally) + ")"));
    }
    if (fate != Fate::doubted) data_.skipped.push_back(std::move(tally));
  }
  return std::move(data_);
}

}  // namespace edgetune::detail
