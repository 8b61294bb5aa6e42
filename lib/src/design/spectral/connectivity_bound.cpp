#include "design/spectral/connectivity_bound.hpp"

#include <algorithm>

#include "design/spectral/soft_spectrum.hpp"
#include "support/optimizer.hpp"

namespace edgetune::detail {
namespace {

double reach_of(const Topology& topology, int entry) {
  return topology.partner[entry] == Topology::no_partner ? 1 : 0.25;
}

/// |x_i - z_j|^2 for each node entry.
Vector squared_lengths(const Topology& topology, ConstView x) {
  Vector lengths(topology.incidences());
  for (int i = 0; i < topology.nodes; ++i) {
    for (int e = topology.row_begin[i]; e < topology.row_begin[i + 1]; ++e) {
      double total = 0;
      for (int c = 0; c < x.cols; ++c) total += square(x[i][c] - x[topology.neighbor[e]][c]);
      lengths[e] = reach_of(topology, e) * total;
    }
  }
  return lengths;
}

Block centered_nodes(const Topology& topology, ConstView x) {
  Block nodes(topology.nodes, x.cols);
  copy({x.data, topology.nodes, x.cols, x.stride}, nodes);
  center_columns(nodes, Vector(topology.nodes, 1));
  return nodes;
}

/// The logarithm of the bound with a soft maximum, but for a constant.
double soft_bound(const Topology& topology, ConstView x, double sharpness, View gradient) {
  const auto [longest, by_length] = soft_maximum(squared_lengths(topology, x), sharpness);
  const Block centered = centered_nodes(topology, x);
  const double spread = sum(column_products(centered, centered));
  fill(gradient, 0);
  for (int i = 0; i < topology.nodes; ++i) {
    for (int c = 0; c < x.cols; ++c) gradient[i][c] -= 2 * centered[i][c] / spread;
    for (int e = topology.row_begin[i]; e < topology.row_begin[i + 1]; ++e) {
      const int j = topology.neighbor[e];
      const double tension = 2 * reach_of(topology, e) * by_length[e];
      for (int c = 0; tension > 0 && c < x.cols; ++c) {
        gradient[i][c] += tension * (x[i][c] - x[j][c]);
        gradient[j][c] -= tension * (x[i][c] - x[j][c]);
      }
    }
  }
  return longest - std::log(spread);
}

/// The columns that matter, which come first, scaled so that the longest incidence is 1.
Vector leading_columns(const Topology& topology, ConstView placement) {
  const Vector sizes = column_products(placement, placement);
  const auto matters = [&](double size) { return size > 1e-4 * sizes[0]; };
  const ConstView leading =
      placement.columns(0, static_cast<int>(std::ranges::count_if(sizes, matters)));
  Vector flat(static_cast<std::size_t>(leading.rows) * leading.cols);
  copy(leading, {flat.data(), leading.rows, leading.cols, leading.cols});
  return scaled(flat, 1 / std::sqrt(std::ranges::max(squared_lengths(topology, leading))));
}

}  // namespace

double connectivity_bound(const Topology& topology, ConstView placement) {
  constexpr double rounding = 1 + 1e-9;
  const Block centered = centered_nodes(topology, placement);
  return rounding * topology.nodes * std::ranges::max(squared_lengths(topology, placement)) /
         sum(column_products(centered, centered));
}

double tightened_connectivity_bound(const Topology& topology, ConstView placement,
                                    double good_enough, int evaluations) {
  double bound = connectivity_bound(topology, placement);
  Vector flat = leading_columns(topology, placement);
  const int rows = placement.rows;
  const int cols = count(flat) / rows;
  for (double sharpness = 128; sharpness <= 8192 && bound > good_enough; sharpness *= 4) {
    const auto loss = [&](std::span<const double> x, std::span<double> gradient) {
      topology.context.poll();
      return soft_bound(topology, {x.data(), rows, cols, cols}, sharpness,
                        {gradient.data(), rows, cols, cols});
    };
    descend(loss, flat, {evaluations, 1e-5, 1 / sharpness});
    bound = std::min(bound, connectivity_bound(topology, {flat.data(), rows, cols, cols}));
  }
  return bound;
}

}  // namespace edgetune::detail
