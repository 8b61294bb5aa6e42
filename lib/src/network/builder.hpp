#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "network/network_data.hpp"

namespace edgetune::detail {

/// What became of a line that is not simply a link.
enum class Fate {
  passed_over,  ///< It cannot change the network, and only `info` lists it.
  left_out,     ///< It could have been a link, so a note counts it too.
  doubted       ///< It was used, and a note counts it.
};

/// Takes links or groups as an input lists them, and merges and drops by one set of rules. A reader
/// accounts here for whatever it does not use.
class NetworkBuilder {
 public:
  explicit NetworkBuilder(std::string origin);

  void number_nodes(std::int64_t node_count, int first_number);
  void name_nodes(std::vector<std::string> names);
  /// Gives every node that was added so far its `new_index`.
  void renumber(const std::vector<int>& new_index);

  /// One direction of a link. Arcs the same way add; the two directions take their mean.
  void add_arc(int from, int to, GivenWeight weight);
  /// An undirected link. Parallel links add.
  void add_link(int a, int b, GivenWeight weight);

  /// Makes every arc so far an undirected link, for formats that may say so only at the end.
  void forget_directions();
  /// For formats that list each link from both ends, so that the second is no news.
  void expect_both_directions() { arcs_per_link_ = 2; }

  void expect_groups() { data_.is_hypergraph = true; }
  /// For an input that weighs each member. Two groups of the same nodes then both stay, since
  /// adding their weights would give another Laplacian.
  void expect_weighted_groups() { data_.is_hypergraph = weighs_members_ = true; }
  void add_member(int node, GivenWeight weight);
  void end_group();
  /// Either all groups have a name, or none.
  void end_group(std::string name);

  void note(std::string_view text) { data_.notes.emplace_back(text); }
  /// A reason is a plural, such as "comments".
  void account(Fate fate, int line, std::string_view reason);
  void describe_column(std::string column, std::string role) {
    data_.columns.push_back({std::move(column), std::move(role)});
  }
  NetworkData finish() &&;

  struct Arc {
    int from;
    int to;
    GivenWeight weight;
  };
  struct Member {
    int node;
    GivenWeight weight;
  };

 private:
  void require_room(std::size_t entries) const;
  void merge_arcs();
  void merge_groups();
  void require_one_weight(std::span<const Member> sorted_group) const;
  void tally(const char* verb, int how_many, const char* what);

  NetworkData data_;
  std::deque<Arc> arcs_;  ///< A deque grows without copying, which is felt at millions of links.
  std::vector<Member> members_;
  std::vector<int> group_ends_;
  std::vector<std::string> group_names_;
  int arcs_per_link_ = 1;
  bool weighs_members_ = false;
  bool has_weights_ = false;
  std::string tallies_;
  std::vector<std::pair<Fate, LineTally>> ledger_;
};

}  // namespace edgetune::detail
