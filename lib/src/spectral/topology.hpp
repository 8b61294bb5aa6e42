// The hypergraph Laplacian L is the Schur complement of an ordinary graph's Laplacian. That graph
// has a vertex for each node, an edge for each pair, and a *hub* vertex for each larger group. So
// a group of s costs s entries, never s^2.
//
// Vertices are numbered for the cache, not as the user numbers the nodes: nodes first, then hubs.
#pragma once

#include <edgetune/weights.hpp>

#include <memory>
#include <mutex>
#include <optional>

#include "dense/block.hpp"

namespace edgetune::detail {

struct FactorPattern;

enum class SolverPath { automatic, direct, iterative };

/// The sparsity pattern that all weights on one set of groups share.
class Topology {
 public:
  static constexpr int no_partner = -1;

  Topology(const Groups& groups, Context& context, SolverPath path = SolverPath::automatic);

  /// Values by node, put in the order of the vertices.
  Vector in_vertex_order(FunctionRef<double(int)> value_of_node) const;

  /// Zero vectors with a row for every vertex, as Laplacian::apply wants them.
  Block block(int columns) const { return {vertices, columns}; }

  /// Adds to each incidence's derivative the derivative by its node's degree.
  void add_degree_gradient(const Vector& by_degree, Vector& gradient) const;

  int incidences() const { return row_begin[nodes]; }
  int entries() const { return row_begin[vertices]; }

  /// True where no order of the vertices keeps neighbours near each other, so that a factor fills
  /// in and every pass over the entries misses the caches.
  bool is_large_expander() const;
  /// The rough cost of one iteration, in multiply-adds. Bounds on effort count in these.
  double iteration_work() const;

  /// An edge of the graph, from a node to a later vertex, with its incidence at that node.
  struct Arc {
    int from;
    int to;
    int incidence;
  };
  /// Each edge once. Only gradients need them, so they are listed on the first call.
  const std::vector<Arc>& arcs() const;

  /// The pattern of the exact factor, analysed once. Null where it would fill in too much.
  std::shared_ptr<const FactorPattern> exact_pattern() const;

  Context& context;
  int nodes;
  int vertices;
  std::vector<int> node_at;    ///< The user's index of each node vertex.
  std::vector<int> depth;      ///< Each node vertex's distance from the rim.
  std::vector<int> row_begin;  ///< The entries of each vertex. A node's are its incidences.
  std::vector<int> neighbor;
  std::vector<int> incidence;  ///< The incidence whose weight the entry carries.
  std::vector<int> partner;    ///< For the entries of nodes: a pair's other incidence.

 private:
  SolverPath path_;
  int widest_level_ = 0;
  mutable std::once_flag listing_;
  mutable std::vector<Arc> arcs_;
  mutable std::mutex analysing_;
  mutable std::optional<std::shared_ptr<const FactorPattern>> pattern_;
};

}  // namespace edgetune::detail
