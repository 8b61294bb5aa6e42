#include "spectral/spectrum.hpp"

#include <numbers>

#include "helpers/fixtures.hpp"
#include "spectral/exact_factor.hpp"
#include "spectral/low_modes.hpp"

namespace edgetune::tests {
namespace {

constexpr double pi = std::numbers::pi;

void check_ends(const Weighting& weighting, double lambda2, double lambda_max,
                double tolerance = 1e-8) {
  for (const SolverPath path : {SolverPath::direct, SolverPath::iterative}) {
    const Rig rig(weighting, path);
    const Spectrum ends = spectrum_of(rig.laplacian);
    CHECK(ends.lambda2 == near(lambda2, tolerance));
    CHECK(ends.lambda_max == near(lambda_max));
  }
}

}  // namespace

TEST_CASE("spectra with closed forms", "[spectral]") {
  check_ends(uniform(path_graph(2)), 1, 1);
  check_ends(uniform(cycle_graph(20)), 1 - std::cos(pi / 10), 2);
  check_ends(uniform(complete(60)), 30, 30);
  check_ends(uniform(star_graph(100'000), Grouping::greedy), 1, 1);
  check_ends(uniform(star_graph(1000)), 0.5, 500);
  check_ends(uniform(path_graph(3000)), 2 * square(std::sin(pi / 6000)), 1 + std::cos(pi / 3000));
  check_ends(uniform(grid_graph(80)), 1 - std::cos(pi / 80), 2 + 2 * std::cos(pi / 80));
}

TEST_CASE("sparse spectra equal dense ones", "[spectral]") {
  Random random(1);
  for (int trial = 0; trial < 45; ++trial) {
    const int nodes = 3 + random.below(120);
    const Weighting weighting =
        random_weights(random_network(nodes, random.below(2 * nodes), random), Grouping(trial % 3),
                       trial % 7, random);
    const Vector dense = dense_eigenvalues(weighting);
    CAPTURE(trial, nodes);
    // The dense eigenvalues are the less accurate: their error is relative to the largest.
    check_ends(weighting, dense[nodes - 2], dense[0], 1e-8 + 1e-14 * dense[0] / dense[nodes - 2]);
  }
}

TEST_CASE("a double eigenvalue that is barely split stays right", "[spectral]") {
  for (const double change : {1e-2, 1e-3, 1e-4, 1e-5}) {
    Weighting weighting = uniform(cycle_graph(150));
    weighting.weights[0] += change;
    const Vector dense = dense_eigenvalues(weighting);
    CAPTURE(change);
    check_ends(weighting, dense[148], dense[0]);
  }
}

TEST_CASE("no start mistakes the second largest eigenvalue for the largest", "[spectral]") {
  // Two copies of an expander, weakly joined, of which one is heavier by a few parts in 1e8.
  constexpr int half = 60;
  Random random(2);
  const Network expander = random_network(half, 3 * half, random);
  std::vector<Edge> edges{{0, half}};
  Vector weights{1e-9};
  for (const Edge& edge : expander.edges()) {
    edges.insert(edges.end(), {edge, {edge.source + half, edge.target + half}});
    weights.insert(weights.end(), {1, 1 + 4e-8});
  }
  const Weighting weighting = make_weights(Network::from_edges(2 * half, edges, weights),
                                           Heuristic::given, Grouping::edges);
  const double largest = dense_eigenvalues(weighting)[0];
  for (std::uint64_t seed = 1; seed <= 200; ++seed) {
    Context context({.seed = seed});
    const Topology topology(weighting.groups, context);
    CAPTURE(seed);
    REQUIRE(largest_eigenvalue(Laplacian(topology, weighting.weights)) == near(largest, 1e-8));
  }
}

TEST_CASE("the spectrum follows the scale of the weights", "[spectral]") {
  for (const double scale : {1e-30, 1e30}) {
    Weighting weighting = uniform(cycle_graph(400));
    weighting.weights = scaled(weighting.weights, scale);
    check_ends(weighting, scale * 2 * square(std::sin(pi / 400)), 2 * scale);
  }
}

TEST_CASE("the iterative path holds up over six orders of magnitude", "[spectral]") {
  Random random(2);
  const Weighting weighting =
      random_weights(preferential_graph(2000, 3, 1), Grouping::edges, 6, random);
  const Rig direct(weighting, SolverPath::direct);
  const Spectrum expected = spectrum_of(direct.laplacian);
  check_ends(weighting, expected.lambda2, expected.lambda_max);

  const Rig rig(weighting, SolverPath::iterative);
  Solver solver(rig.laplacian);
  Block wanted = rig.topology.block(5);
  fill_randomly(wanted, random);
  center_columns(wanted, Vector(2000, 1));
  Block forces = wanted;
  Block found = wanted;
  rig.laplacian.apply(wanted, forces);
  solver.solve(forces, found, 1e-12);
  mix_columns(Vector(5, 1), found, Vector(5, -1), wanted);
  CHECK(sum(column_products(found, found)) < 1e-14 * sum(column_products(wanted, wanted)));
}

TEST_CASE("the path is chosen by the fill of the factor", "[spectral]") {
  CHECK(Rig(uniform(grid_graph(150))).topology.exact_pattern() != nullptr);
  CHECK(Rig(uniform(preferential_graph(5000, 4, 1))).topology.exact_pattern() == nullptr);
}

TEST_CASE("the pivots count the eigenvalues below a shift", "[spectral]") {
  Random random(3);
  const Weighting weighting = random_weights(grid_graph(9), Grouping::greedy, 1, random);
  const Vector dense = dense_eigenvalues(weighting);
  const Rig rig(weighting, SolverPath::direct);
  Factor factor;
  factor.pattern = rig.topology.exact_pattern();
  for (const int above : {1, 20, 80}) {
    factor_exactly(rig.laplacian, Vector(81, -(dense[above - 1] + dense[above]) / 2), factor);
    CHECK(std::ranges::count_if(factor.pivots, [](double p) { return p < 0; }) == 81 - above);
  }
}

TEST_CASE("a complex shift is solved for, also where it is lost beside the degrees", "[spectral]") {
  Random random(4);
  const Rig rig(random_weights(grid_graph(9), Grouping::greedy, 1, random), SolverPath::direct);
  ComplexFactor factor;
  factor.pattern = rig.topology.exact_pattern();
  const Complex shift = GENERATE(Complex(-0.3, 0.1), Complex(-3e-20, 1e-20));
  factor_exactly(rig.laplacian, std::vector(81, shift), factor);
  std::vector<Complex> x(81, shift);  // What the matrix makes of the constant vector.
  x.resize(rig.topology.vertices);
  std::vector<Complex> scratch;
  factor.solve_in_place(x, scratch);
  for (const Complex entry : x) CHECK(std::abs(entry - 1.0) < 1e-12);
}

TEST_CASE("a block finds both copies of an eigenvalue, and says when it has not converged",
          "[spectral]") {
  const Rig rig(uniform(cycle_graph(200)));
  Solver solver(rig.laplacian);
  LowModes modes(solver, 8);
  CHECK_FALSE(modes.compute(Vector(200, 1), {.most_steps = 1}));
  REQUIRE(modes.compute(Vector(200, 1), {.focus = 4}));
  CHECK(1 / modes.values()[0] == near(1 - std::cos(pi / 100)));
  CHECK(1 / modes.values()[1] == near(1 - std::cos(pi / 100)));
}

}  // namespace edgetune::tests
