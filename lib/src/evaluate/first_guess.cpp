#include "evaluate/first_guess.hpp"

#include <algorithm>

#include "spectral/solver.hpp"

namespace edgetune::detail {
namespace {

/// Before a run reaches its tolerance, the slowest mode gains from swinging a little.
constexpr double past_critical = 1.17;

Vector degrees_of(const Laplacian& laplacian) {
  return {laplacian.degrees().begin(), laplacian.degrees().end()};
}

Shape slowest_column(const Laplacian& laplacian, const Vector& mass, Block shapes) {
  Block image = shapes;
  center_columns(shapes, mass);
  laplacian.apply(shapes, image);
  const Vector energies = column_products(shapes, image);
  scale_rows(shapes, mass, image);
  const Vector masses = column_products(shapes, image);
  Shape slowest{Vector(mass.size()), infinity};
  for (int c = 0; c < shapes.cols(); ++c) {
    if (!(energies[c] > 0 && energies[c] / masses[c] < slowest.quotient)) continue;
    slowest.quotient = energies[c] / masses[c];
    for (int i = 0; i < count(mass); ++i) slowest.values[i] = shapes[i][c];
  }
  return slowest;
}

/// The two ends of the range are about equally slow at their geometric mean.
Parameters guess_from(const Laplacian& laplacian, const Conditions& conditions,
                      const Shape& slowest) {
  const Curvature& range = conditions.curvature;
  const Vector curvatures = conditions.worst_case
                                ? laplacian.topology().in_vertex_order([&](int i) {
                                    return std::sqrt(range.alpha(i) * range.beta(i));
                                  })
                                : typical_curvatures(laplacian.topology(), range);
  // A budget ends a run before slower modes could move.
  const double frequency = std::max(std::sqrt(std::min(1.0, slowest.quotient)),
                                    conditions.budget > 0 ? 1.0 / conditions.budget : 0);
  return {past_critical * mean(curvatures) / (2 * laplacian.mean_degree() * frequency),
          conditions.theta.value_or(
              std::clamp(1 / (1 + 0.7 * frequency + conditions.mean_loss(laplacian.topology())),
                         0.75, highest_theta))};
}

}  // namespace

Shape slowest_shape(const Laplacian& laplacian, const Vector& mass) {
  const Topology& topology = laplacian.topology();
  Solver solver(laplacian);
  Block shapes = topology.block(4);
  Block forces = shapes;
  Random random = topology.context.random(Stream::start_vectors);
  fill_randomly(shapes, random);
  const Vector shares =
      scaled(mass, laplacian.mean_degree() / mean(mass));  // Keeps the powers in range.
  for (int step = 0; step < 6; ++step) {
    center_columns(shapes, shares);
    scale_rows(shapes, shares, forces);
    solver.solve(forces, shapes, 0.1);
  }
  return slowest_column(laplacian, mass, std::move(shapes));
}

Parameters damped_guess(const Laplacian& laplacian, const Conditions& conditions) {
  return guess_from(laplacian, conditions, slowest_shape(laplacian, degrees_of(laplacian)));
}

Candidate roughly_guessed(const DesignSpace& space, Vector weights, const Conditions& conditions) {
  const Laplacian laplacian(space.topology, weights);
  Block distance = laplacian.topology().block(1);
  std::ranges::copy(laplacian.topology().depth, distance[0]);
  const Parameters guess = guess_from(
      laplacian, conditions, slowest_column(laplacian, degrees_of(laplacian), std::move(distance)));
  return {{std::move(weights)}, guess};
}

}  // namespace edgetune::detail
