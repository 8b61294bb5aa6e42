#pragma once

#include <edgetune/network.hpp>
#include <edgetune/weights.hpp>

#include <string>
#include <vector>

#include "network/graph.hpp"

namespace edgetune::detail {

/// A weight as the input gave it. One that is not positive is an error only once it is used.
struct GivenWeight {
  double value;  ///< NaN where the input has no number.
  int line;      ///< 0 where the input has no lines.
};

/// Lines of the input that share a fate.
struct LineTally {
  std::string reason;
  int count = 0;
  std::vector<int> lines{};  ///< The first few.
};

struct ColumnRole {
  std::string column;
  std::string role;
};

/// What a Network holds. A graph has `edges`, a hypergraph `groups`.
struct NetworkData {
  static const NetworkData& of(const Network& network) { return *network.data_; }
  /// Counts the components, and freezes the data.
  static Network seal(NetworkData data);

  std::string name_of(int node) const;
  /// The index of the link between two nodes, or -1.
  int find_edge(int a, int b) const;

  std::string origin = "the network";  ///< The file's name, for messages.
  std::string format;
  int node_count = 0;
  std::vector<std::string> names;  ///< Empty where the nodes are numbered from `first_number`.
  int first_number = 0;
  bool is_hypergraph = false;
  std::vector<Edge> edges;  ///< Sorted, each with source < target.
  Groups groups;
  std::vector<std::string> group_names;  ///< Empty where the input has none.
  bool was_reordered = false;      ///< The incidences are not those of the input, in its order.
  std::vector<GivenWeight> given;  ///< One an edge or an incidence; empty where there are none.
  int component_count = 0;
  std::vector<std::string> notes;
  std::vector<LineTally> skipped;
  std::vector<ColumnRole> columns;  ///< Of a table.
  /// The nodes that largest_component left out. A table may still have rows for them.
  std::vector<std::string> dropped_names;
};

/// "line 4", or "lines 4, 9, ..."
std::string lines_label(const LineTally& tally);

Components components_of(const NetworkData& network);

/// A graph's links, or the bipartite graph of a hypergraph.
Graph graph_of(const NetworkData& network);

/// The network among some of its nodes, which are listed in rising order.
Network induced(const NetworkData& network, const Graph& graph, const std::vector<int>& kept);

/// The same nodes with other links, which are sorted.
Network with_links(const NetworkData& network, std::vector<Edge> links);

/// Returns `node`, and refuses one that is out of range.
int checked_node(int node, int node_count);

/// Refuses a network on which no consensus is possible.
void require_connected(const NetworkData& network);

}  // namespace edgetune::detail
