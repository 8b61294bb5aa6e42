#pragma once

#include <edgetune/export.h>

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace edgetune {

namespace detail {
struct NetworkData;
}

/// An undirected link between two nodes, which are counted from 0.
struct Edge {
  int source = 0;
  int target = 0;
};

/// A graph or a hypergraph. It never changes, so copies are cheap and threads may share one.
class EDGETUNE_API Network {
 public:
  /// Parallel links are merged and self-loops dropped. `weights` has one number a link, and
  /// `names` one name a node; either may be empty.
  static Network from_edges(int node_count, const std::vector<Edge>& edges,
                            const std::vector<double>& weights = {},
                            const std::vector<std::string>& names = {});

  /// A hypergraph. Repeated groups are merged and groups of one dropped. Each group's members are
  /// sorted by number, and a Weighting follows that order, which may not be yours.
  static Network from_groups(int node_count, const std::vector<std::vector<int>>& groups,
                             const std::vector<std::string>& names = {});

  /// The same with one weight a member, in the order of `groups`. They are the `given` weights, and
  /// each stays with its member. Repeated groups are kept.
  static Network from_weighted_groups(int node_count, const std::vector<std::vector<int>>& groups,
                                      const std::vector<double>& weights,
                                      const std::vector<std::string>& names = {});

  int node_count() const;
  std::string node_name(int node) const;
  /// The number of distinct links; nothing for a hypergraph.
  std::optional<int> edge_count() const;
  /// Sorted, each with source < target. A hypergraph has none.
  const std::vector<Edge>& edges() const;
  int component_count() const;
  Network largest_component() const;

  /// The file's name, or "the network".
  const std::string& origin() const;
  /// What was merged, dropped or assumed on the way in, for the user to read.
  const std::vector<std::string>& notes() const;

 private:
  friend struct detail::NetworkData;
  explicit Network(std::shared_ptr<const detail::NetworkData> data);
  std::shared_ptr<const detail::NetworkData> data_;
};

struct ReadOptions {
  std::string format{};                ///< Found from the name and the content when empty.
  std::vector<std::string> columns{};  ///< A table's two ends and weight, by name or from 1.
  /// With either of these the file is a table of positions, and `columns` are its coordinates.
  /// Nodes within the radius are linked, which for latitude and longitude is in kilometres.
  std::optional<double> radius{};
  int nearest = 0;  ///< Links each node to this many, and with a radius only to those within it.
};

/// Reads any format of docs/formats.md. The path "-" is standard input.
EDGETUNE_API Network read_network(const std::filesystem::path& path,
                                  const ReadOptions& options = {});

/// Writes a graph's links: a table for .csv and .tsv, and else an edge list. A last .gz packs it.
EDGETUNE_API void write_network(const std::filesystem::path& path, const Network& network);

}  // namespace edgetune
