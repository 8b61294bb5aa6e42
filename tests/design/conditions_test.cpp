#include "admm/averaging_adjoint.hpp"
#include "evaluate/worst_case.hpp"
#include "helpers/fixtures.hpp"

namespace edgetune::tests {
namespace {

/// By the public solver, on observations that no design has seen.
double mean_count(const Weighting& weighting, FunctionRef<double(int)> curvature_of,
                  SolveOptions options = {}) {
  constexpr int runs = 12;
  Random random(77);
  double total = 0;
  for (int run = 0; run < runs; ++run) {
    Vector q;
    Vector b;
    for (int node = 0; node < weighting.groups.node_count; ++node) {
      q.push_back(curvature_of(node));
      b.insert(b.end(), {random.uniform(), random.uniform(), random.uniform()});
    }
    options.control.seed = run;
    total += solve(weighting, averaging(q, b), options).iterations;
  }
  return total / runs;
}

/// Over every way to put each node at one end of the range.
double worst_corner(const Weighting& weighting, double alpha, double beta) {
  double worst = 0;
  for (int corner = 0; corner < 1 << weighting.groups.node_count; ++corner) {
    worst = std::max(
        worst, mean_count(weighting, [&](int i) { return (corner >> i & 1) != 0 ? beta : alpha; }));
  }
  return worst;
}

}  // namespace

TEST_CASE("the adjoint by the curvatures equals finite differences", "[admm]") {
  Random random(3);
  const Rig rig(random_weights(random_network(10, 4, random), Grouping::greedy, 1, random));
  auto problem = AveragingProblem::draw(rig.topology, {}, random);
  AveragingAdjoint<PreciseRow> adjoint(rig.laplacian, {{1e-30, 0.7}}, 12);
  const Vector gradient = adjoint.differentiate(problem, 0.8, true).by_curvature;
  const auto loss = [&](const Vector& q) {
    problem.q = q;
    return adjoint.differentiate(problem, 0.8).loss;
  };
  CHECK(gradient_error(loss, Vector(problem.q), gradient) < 1e-6);
}

TEST_CASE("the worst case is near that of all corners of the range", "[design]") {
  Random random(5);
  const Network network = random_network(7, 2, random);
  const Design made = design(
      network,
      {.objective = GENERATE(Objective::iterations, Objective::worst_case), .curvature = {1, 40}});
  CHECK(made.worst_iterations == near(worst_corner(made.weighting(), 1, 40), 0.1));
  CHECK_FALSE(made.worst_iterations_is_estimate);
}

TEST_CASE("a wide range is designed for its worst case", "[design]") {
  const Network network = geometric_graph(40, 6, 3);
  CHECK(design(path_graph(3), {.curvature = {1, 10}}).objective == Objective::iterations);
  const Design robust = design(network, {.curvature = {1, 100}});
  CHECK(robust.objective == Objective::worst_case);
  const Design typical =
      design(network, {.objective = Objective::iterations, .curvature = {1, 100}});
  CHECK(typical.iterations < robust.iterations);
  CHECK(robust.worst_iterations < typical.worst_iterations / 3);

  Weighting plain = uniform(network, Grouping::greedy);
  const RateSummary rates = rate(plain, {.curvature = {1, 100}});
  const SolveOptions certified{rates.best_certified_gamma, rates.best_certified_theta};
  const auto at = [&](double q) {
    return mean_count(
        plain, [&](int /*node*/) { return q; }, certified);
  };
  CHECK(robust.worst_iterations < 0.8 * std::max(at(1), at(100)));
}

TEST_CASE("lost updates shape a design, and its count holds", "[design]") {
  // Losses stir up the modes of cycles, which a long network's theta near 1 barely damps.
  const Network network = geometric_graph(120, 5, 3);
  const Design aware = design(network, {.grouping = Grouping::edges, .loss = 0.15});
  Random random(6);
  const auto count_of = [&](const Design& made) {
    return mean_count(made.weighting(), [&](int /*node*/) { return random.uniform(1, 5); },
                      {.loss = 0.15});
  };
  CHECK(aware.iterations == near(count_of(aware), 0.08));
  const Design unaware = design(network, {.grouping = Grouping::edges});
  CHECK(count_of(aware) < count_of(unaware));
  CHECK(aware.theta < unaware.theta);
  CHECK(count_of(unaware) > 1.15 * unaware.iterations);
  for (const Baseline& rival : aware.baselines) CHECK(aware.iterations < rival.iterations);
  CHECK_THROWS_WITH(design(network, {.loss = 1}), mentions("loss must lie in [0, 1)"));
}

TEST_CASE("a design for a loose tolerance gains there, and does not stall", "[design]") {
  const Network network = geometric_graph(150, 6, 3);
  const auto count_to = [&](const Design& made, double tolerance) {
    Random random(7);
    return mean_count(made.weighting(), [&](int /*node*/) { return random.uniform(1, 5); },
                      {.tolerance = tolerance});
  };
  const Design loose = design(network, {.tolerance = 1e-2});
  const Design tight = design(network);
  CHECK(count_to(loose, 1e-2) < count_to(tight, 1e-2));
  CHECK(count_to(loose, 1e-8) < 2 * count_to(tight, 1e-8));
}

TEST_CASE("where nothing is gained, the heuristic is the result", "[design]") {
  // On a complete graph every link is like every other, and so are the best weights.
  for (const Network& network : {complete(12), complete(20)}) {
    const Design made = design(network, {.grouping = Grouping::edges});
    CHECK_FALSE(made.heuristic.empty());
    CHECK(std::ranges::min(made.weights) == near(std::ranges::max(made.weights)));
    CHECK(made.mean_degree == near(1));
    CHECK(made.gamma == near(made.baselines.at(0).gamma, 1e-6));
  }
  CHECK(design(grid_graph(5), {.grouping = Grouping::edges}).heuristic.empty());
}

TEST_CASE("a failed solve is reported as one", "[design]") {
  // The callback's first call comes from within the search.
  bool has_failed = false;
  const auto fail_once = [&](const Progress& /*now*/) {
    if (!std::exchange(has_failed, true)) throw NumericalError("planted");
    return true;
  };
  const Design made =
      design(grid_graph(4), {.objective = GENERATE(Objective::iterations, Objective::ratio),
                             .control = {.progress = fail_once}});
  CHECK(made.status == Status::numerical_failure);
  CHECK(made.iterations < 100);
}

TEST_CASE("centred data converges, however many digits it kept", "[admm]") {
  const double offset = GENERATE(0.0, 1e-10, 1e-7, 1e-4);
  const double tolerance = GENERATE(1e-6, 1e-11);
  const Solution found = solve(uniform(path_graph(3)), averaging({1, 2, 1}, {3 + offset, -4, 5}),
                               {.tolerance = tolerance});
  CHECK(found.status == Status::converged);
  CHECK(std::abs(found.solution[0] - offset / 4) < 5 * tolerance);
}

}  // namespace edgetune::tests
