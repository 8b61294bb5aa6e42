#include "spectral/spectrum.hpp"

#include <algorithm>

#include "spectral/lanczos.hpp"
#include "spectral/low_modes.hpp"
#include "spectral/top_mode.hpp"

namespace edgetune::detail {
namespace {

// A small residual shows only that some eigenvalue is near. It is a neighbour of the extreme one
// where the random start all but missed that, which has a chance of about the residual over their
// distance. So the residuals are far smaller than the error that is allowed.
constexpr double lanczos_residual = 1e-12;
constexpr double lobpcg_residual = 1e-9;
constexpr int most_inverse_steps = 300;
constexpr int block_size = 4;
constexpr int lone_steps = 60;

Vector random_start(const Laplacian& laplacian, int size) {
  Vector start(size);
  Random random = laplacian.context().random(Stream::start_vectors);
  fill_randomly(column_view(start), random);
  return start;
}

std::optional<double> top_of_pseudoinverse(Solver& solver) {
  const Topology& topology = solver.laplacian().topology();
  const auto apply = [&](Vector& x, Vector& y) {
    const double center = mean(std::span(x).first(topology.nodes));
    for (int i = 0; i < topology.nodes; ++i) y[i] = x[i] - center;
    std::fill(y.begin() + topology.nodes, y.end(), 0);
    solver.precondition(column_view(y), column_view(y));
  };
  Lanczos lanczos({apply, topology.nodes}, random_start(solver.laplacian(), topology.vertices),
                  topology.context);
  if (!lanczos.run(lanczos_residual, most_inverse_steps)) return std::nullopt;
  return lanczos.value();
}

Eigenpair top_of_laplacian(const Laplacian& laplacian, bool needs_vector) {
  // L = D - W with W positive semidefinite, so the largest degree bounds the spectrum.
  const Topology& topology = laplacian.topology();
  const Pencil pencil{laplacian, 1, Vector(topology.nodes, 0), Vector(topology.nodes, 1)};
  return top_mode(pencil, random_start(laplacian, topology.vertices),
                  {laplacian.max_degree(), lanczos_residual, needs_vector});
}

}  // namespace

double second_eigenvalue(Solver& solver) {
  const int nodes = solver.laplacian().topology().nodes;
  if (solver.is_exact() && nodes > 4 * block_size) {
    if (const auto top = top_of_pseudoinverse(solver)) return 1 / *top;
  }
  // One vector is quickest for a lone eigenvalue. In a cluster it is slow, and a block takes over.
  const Vector ones(nodes, 1);
  LowModes modes(solver, 1);
  if (!modes.compute(ones, {.tolerance = square(lobpcg_residual), .most_steps = lone_steps})) {
    modes.resize(block_size);
    if (!modes.compute(ones, {})) throw NumericalError("lambda2 did not converge");
  }
  return 1 / modes.values()[0];
}

double largest_eigenvalue(const Laplacian& laplacian) {
  return top_of_laplacian(laplacian, false).value;
}

Eigenpair largest_eigenpair(const Laplacian& laplacian) {
  return top_of_laplacian(laplacian, true);
}

Spectrum spectrum_of(const Laplacian& laplacian) {
  Spectrum spectrum{.max_degree = laplacian.max_degree(), .mean_degree = laplacian.mean_degree()};
  laplacian.context().parallel_for(2, [&](int end) {
    if (end == 0) {
      Solver solver(laplacian);
      spectrum.lambda2 = second_eigenvalue(solver);
    } else {
      spectrum.lambda_max = largest_eigenvalue(laplacian);
    }
  });
  return spectrum;
}

}  // namespace edgetune::detail
