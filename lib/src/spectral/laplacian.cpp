#include "spectral/laplacian.hpp"

#include <algorithm>

namespace edgetune::detail {
namespace {

/// Calls visit(Lanes, first_column, begin, end) over the vertices [first, last), on all threads.
template <class Visit>
void for_rows(const Topology& topology, int first, int last, int columns, const Visit& visit) {
  const double entries = topology.row_begin[last] - topology.row_begin[first];
  topology.context.for_ranges(last - first, entries * (1 + columns / 4.0), [&](int begin, int end) {
    for_each_panel(columns, [&](auto lanes, int column) {
      const Visit local = visit;
      local(lanes, column, first + begin, first + end);
    });
  });
}

}  // namespace

Laplacian::Laplacian(const Topology& topology, const Vector& weights, double scale)
    : topology_(topology),
      conductance_(topology.entries()),
      series_share_(topology.incidences()),
      degree_(topology.vertices) {
  set_weights(weights, scale);
}

void Laplacian::set_weights(const Vector& weights, double scale) {
  const Topology& t = topology_;
  for (int vertex = 0; vertex < t.vertices; ++vertex) {
    degree_[vertex] = 0;
    for (int e = t.row_begin[vertex]; e < t.row_begin[vertex + 1]; ++e) {
      const double own = scale * weights[t.incidence[e]];
      degree_[vertex] += conductance_[e] = own;
      if (vertex >= t.nodes) continue;
      series_share_[e] = 1;
      if (t.partner[e] == Topology::no_partner) continue;
      // Two conductances in series, rounded alike from both ends so that L is exactly symmetric.
      const double other = scale * weights[t.partner[e]];
      const double total = scale * (weights[t.incidence[e]] + weights[t.partner[e]]);
      series_share_[e] = other / total;
      conductance_[e] = std::min(own, other) * (std::max(own, other) / total);
    }
  }
}

Stencil Laplacian::stencil() const {
  return {topology_.row_begin.data(), topology_.neighbor.data(), conductance_.data(),
          degree_.data()};
}

double Laplacian::max_degree() const {
  return std::ranges::max(degrees());
}

void Laplacian::fill_hubs(View x) const {
  for_rows(topology_, topology_.nodes, topology_.vertices, x.cols,
           [x, rows = stencil()]<class Row>(Row, int column, int begin, int end) {
             const View panel = x.columns(column, Row::width);
             for (int hub = begin; hub < end; ++hub)
               rows.hub_mean<Row>(hub, panel).store(panel[hub]);
           });
}

void Laplacian::apply(View x, View y) const {
  fill_hubs(x);
  for_rows(topology_, 0, topology_.nodes, x.cols,
           [x, y, rows = stencil()]<class Row>(Row, int column, int begin, int end) {
             const auto apply_to = [&](View panel) {
               for (int i = begin; i < end; ++i) rows.imbalance<Row>(i, panel).store(y[i] + column);
             };
             // With its stride known, a lone vector is spared a multiplication for each entry.
             if (Row::width == 1 && x.stride == 1) return apply_to({x.data, x.rows, 1, 1});
             apply_to(x.columns(column, Row::width));
           });
  fill({y[topology_.nodes], topology_.vertices - topology_.nodes, y.cols, y.stride}, 0);
}

void Laplacian::add_sensitivity(ConstView a, ConstView b, double scale, Vector& by_arc) const {
  const auto& all = topology_.arcs();
  context().for_ranges(count(all), count(all) * (2 + a.cols / 2.0), [&](int begin, int end) {
    for_each_panel(a.cols, [=, arcs = all.data(), sums = by_arc.data()]<class Row>(Row, int c) {
      const ConstView x = a.columns(c, Row::width);
      const ConstView y = b.columns(c, Row::width);
      for (int k = begin, last = end; k < last; ++k) {
        const auto [i, j, incidence] = arcs[k];
        const Row both = (Row::load(x[i]) - Row::load(x[j])) * (Row::load(y[i]) - Row::load(y[j]));
        sums[k] += scale * both.sum();
      }
    });
  });
}

Vector Laplacian::weight_gradient(const Vector& by_arc) const {
  const Topology& t = topology_;
  Vector gradient(t.incidences());
  for (int k = 0; const Topology::Arc& arc : t.arcs()) gradient[arc.incidence] = by_arc[k++];
  // A pair's later end copies its partner, before that is scaled.
  for (int i = t.nodes - 1; i >= 0; --i) {
    for (int e = t.row_begin[i]; e < t.row_begin[i + 1]; ++e) {
      const int owner = t.neighbor[e] > i ? t.incidence[e] : t.partner[e];
      gradient[t.incidence[e]] = gradient[owner] * square(series_share_[e]);
    }
  }
  return gradient;
}

Vector Laplacian::energy_gradient(View x) const {
  Vector by_arc(topology_.arcs().size());
  fill_hubs(x);
  add_sensitivity(x, x, 1, by_arc);
  return weight_gradient(by_arc);
}

}  // namespace edgetune::detail
