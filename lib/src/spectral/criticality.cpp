#include "spectral/criticality.hpp"

#include "dense/small_matrix.hpp"
#include "spectral/solver.hpp"

namespace edgetune::detail {
namespace {

class Sketch {
 public:
  Sketch(const Laplacian& laplacian, const Vector& mass, int probes)
      : topology_(laplacian.topology()),
        stencil_(laplacian.stencil()),
        probes_(probes),
        random_(topology_.context.random(Stream::failures)),
        potentials_(topology_.block(2 * probes)),
        place_of_(topology_.incidences()) {
    constexpr double tolerance = 1e-2;
    add_flows();
    const Block at_hubs = pass_on_from_hubs();
    add_forces(mass);
    Solver(laplacian).solve(potentials_, potentials_, tolerance);
    laplacian.fill_hubs(potentials_);
    for (int hub = 0; hub < at_hubs.rows(); ++hub)
      add_scaled(1, ConstSpan(at_hubs[hub], probes), potentials_[topology_.nodes + hub]);
  }

  double growth_without(std::span<const int> incidences) const {
    constexpr double least_share = 1e-30;
    std::vector<Vector> earlier;
    double growth = 0;
    for (const int k : incidences) {
      const auto [node, entry] = place_of_[k];
      if (is_second_of_pair(entry) && std::ranges::count(incidences, topology_.partner[entry]) > 0)
        continue;
      if (2 * count(earlier) >= probes_) break;
      Vector row = across(node, entry);
      const Span flows = Span(row).first(probes_);
      for (const Vector& other : earlier)
        add_scaled(-dot(flows, ConstSpan(other).first(probes_)), other, row.data());
      earlier.push_back(scaled(row, 1 / std::sqrt(dot(flows, flows) + least_share)));
      const ConstSpan forces = ConstSpan(earlier.back()).last(probes_);
      growth += dot(forces, forces);
    }
    return growth;
  }

 private:
  bool is_second_of_pair(int entry) const {
    const int partner = topology_.partner[entry];
    return partner != Topology::no_partner && partner < topology_.incidence[entry];
  }

  /// Calls take(probe, 1 or -1) with the random flows out of an entry's node.
  template <class Take>
  void for_each_flow(int entry, const Take& take) const {
    const bool is_second = is_second_of_pair(entry);
    const std::uint64_t bits =
        random_.branch((is_second ? topology_.partner : topology_.incidence)[entry]).bits();
    for (int c = 0; c < probes_; ++c) take(c, ((bits >> c & 1) != 0) == is_second ? 1.0 : -1.0);
  }

  void add_flows() {
    for (int i = 0; i < topology_.nodes; ++i) {
      for (int e = topology_.row_begin[i]; e < topology_.row_begin[i + 1]; ++e) {
        place_of_[topology_.incidence[e]] = {i, e};
        const int other = topology_.neighbor[e];
        for_each_flow(e, [&, size = std::sqrt(stencil_.conductance[e])](int c, double sign) {
          potentials_[i][c] += size * sign;
          if (other >= topology_.nodes) potentials_[other][c] -= size * sign;
        });
      }
    }
  }

  /// The solver takes nothing at hubs. Returns by how much each then lies above its members' mean.
  Block pass_on_from_hubs() {
    Block rises(topology_.vertices - topology_.nodes, probes_);
    for (int hub = topology_.nodes; hub < topology_.vertices; ++hub) {
      const Span rise(rises[hub - topology_.nodes], probes_);
      for (int c = 0; c < probes_; ++c)
        rise[c] = std::exchange(potentials_[hub][c], 0) / stencil_.degree[hub];
      for (int e = topology_.row_begin[hub]; e < topology_.row_begin[hub + 1]; ++e)
        add_scaled(stencil_.conductance[e], rise, potentials_[topology_.neighbor[e]]);
    }
    return rises;
  }

  void add_forces(const Vector& mass) {
    Random signs = random_.branch(topology_.incidences());
    Vector totals(probes_);
    for (int i = 0; i < topology_.nodes; ++i) {
      const double size = std::sqrt(mass[i]);
      for (int c = 0; c < probes_; ++c)
        totals[c] += potentials_[i][probes_ + c] = size * signs.sign();
    }
    totals = scaled(totals, 1 / sum(mass));
    for (int i = 0; i < topology_.nodes; ++i)
      add_scaled(-mass[i], totals, potentials_[i] + probes_);
  }

  /// What the cycles keep of the flows along an edge, and then the currents of the forces.
  Vector across(int node, int entry) const {
    const double size = std::sqrt(stencil_.conductance[entry]);
    Vector row(std::size_t{2} * probes_);
    for (int c = 0; c < count(row); ++c)
      row[c] = size * (potentials_[topology_.neighbor[entry]][c] - potentials_[node][c]);
    for_each_flow(entry, [&](int c, double sign) { row[c] += sign; });
    return row;
  }

  const Topology& topology_;
  Stencil stencil_;
  int probes_;
  Random random_;
  Block potentials_;                           ///< Of the flows, and then of the forces.
  std::vector<std::pair<int, int>> place_of_;  ///< Each incidence's node vertex and entry.
};

}  // namespace

Vector criticality(const Laplacian& laplacian, const Vector& mass, const Routes& spare,
                   int probes) {
  const Sketch sketch(laplacian, mass, probes);
  Vector growths(spare.size());
  laplacian.context().for_ranges(
      spare.size(), 20.0 * probes * spare.size(), [&](int begin, int end) {
        for (int link = begin; link < end; ++link)
          growths[link] = sketch.growth_without(spare.incidences_of(link));
      });
  return growths;
}

}  // namespace edgetune::detail
