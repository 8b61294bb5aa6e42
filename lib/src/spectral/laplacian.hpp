// x^T L x = sum_k w_k (x_i - z_j)^2, where z_j is the weighted mean of group j. So L is applied as
// differences along the edges of the Topology, once each hub holds its group's mean, and the
// derivative of a^T L b by w_k is the product of the two differences across incidence k.
#pragma once

#include "spectral/topology.hpp"
#include "support/lanes.hpp"

namespace edgetune::detail {

/// What a kernel needs of a Laplacian. Kernels copy it, so that it stays in registers.
template <class Number>
struct StencilOf {
  const int* row_begin;
  const int* neighbor;
  const Number* conductance;
  const Number* degree;

  template <class Row>
  Row hub_mean(int hub, BlockView<const Number> x) const {
    Row even;  // Two sums, so that neither waits for the other's additions.
    Row odd;
    int e = row_begin[hub];
    const int end = row_begin[hub + 1];
    for (; e + 1 < end; e += 2) {
      even += conductance[e] * Row::load(x[neighbor[e]]);
      odd += conductance[e + 1] * Row::load(x[neighbor[e + 1]]);
    }
    if (e < end) even += conductance[e] * Row::load(x[neighbor[e]]);
    return (1 / degree[hub]) * (even + odd);
  }

  /// Row `node` of L x.
  template <class Row>
  Row imbalance(int node, BlockView<const Number> x) const {
    const Row own = Row::load(x[node]);
    Row total;
    for (int e = row_begin[node], end = row_begin[node + 1]; e < end; ++e) {
      total += conductance[e] * (own - Row::load(x[neighbor[e]]));
    }
    return total;
  }
};

using Stencil = StencilOf<double>;

class Laplacian {
 public:
  /// The Laplacian of the weights scale * w.
  Laplacian(const Topology& topology, const Vector& weights, double scale = 1);
  void set_weights(const Vector& weights, double scale = 1);

  const Topology& topology() const { return topology_; }
  Context& context() const { return topology_.context; }
  Stencil stencil() const;
  /// d, in the order of the vertices.
  std::span<const double> degrees() const { return std::span(degree_).first(topology_.nodes); }
  double max_degree() const;
  double mean_degree() const { return mean(degrees()); }

  /// For each entry of a node, the share of its difference that lies across its incidence.
  const Vector& series_shares() const { return series_share_; }

  /// Sets the rows of x that belong to hubs to their groups' means.
  void fill_hubs(View x) const;

  /// y = L x. It fills the hubs of x, and gives y zeros there.
  void apply(View x, View y) const;

  /// Adds the derivative of scale * tr(a^T L b) by the conductance of each of the topology's arcs
  /// to `by_arc`. The hubs of a and b must be filled.
  void add_sensitivity(ConstView a, ConstView b, double scale, Vector& by_arc) const;

  /// The chain rule from conductances to weights.
  Vector weight_gradient(const Vector& by_arc) const;

  /// For each incidence, the sum over the columns of (x_i - z_j)^2: the gradient of tr(x^T L x).
  Vector energy_gradient(View x) const;

 private:
  const Topology& topology_;
  Vector conductance_;  ///< One an entry.
  Vector series_share_;
  Vector degree_;  ///< d for nodes, e for hubs.
};

}  // namespace edgetune::detail
