#include "helpers/fixtures.hpp"
#include "network/routes.hpp"

using namespace edgetune;
using namespace edgetune::tests;

namespace {

/// By the general loop, on problems of its own.
double mean_count(const Weighting& weighting, const SolveOptions& options, int runs = 60) {
  const Rig rig(weighting);
  double total = 0;
  for (int run = 0; run < runs; ++run) {
    const auto drawn = AveragingProblem::draw(rig.topology, Curvature(), Random(900 + run));
    const Solution found = solve(weighting, drawn.in_user_order(rig.topology), options);
    REQUIRE(found.status == Status::converged);
    total += found.iterations;
  }
  return total / runs;
}

double worst_by_solving(const Weighting& weighting) {
  double worst = 0;
  for (const Edge link : spare_links(weighting.groups).links)
    worst = std::max(worst, mean_count(weighting, {.without = {link}}, 8));
  return worst;
}

Network sparse_mesh() {
  return geometric_graph(45, 5, 3);
}

}  // namespace

TEST_CASE("a ring with a failed link is a path", "[design]") {
  const Network circle = ring(12, 1);
  const Design made = design(circle, {.grouping = Grouping::edges, .weights = uniform(circle)});
  Weighting path = uniform(path_graph(12));
  path.gamma = made.gamma;
  path.theta = made.theta;
  CHECK(made.failure_iterations == near(mean_count(path, {}), 0.15));
  CHECK(made.failure_iterations > 2 * made.iterations);
  CHECK_FALSE(made.failure_iterations_is_estimate);

  const Design on_tree = design(path_graph(6));
  CHECK(std::isnan(on_tree.failure_iterations));
  CHECK_FALSE(on_tree.critical_link);
}

TEST_CASE("the printed failure is the worst of all, and redundant designs for it", "[design]") {
  const Grouping grouping = GENERATE(Grouping::edges, Grouping::greedy, Grouping::stars);
  const Design usual = design(sparse_mesh(), {.grouping = grouping});
  const Design hardened = design(sparse_mesh(), {.grouping = grouping, .redundant = true});
  const double worst = worst_by_solving(hardened.weighting());
  CHECK(hardened.failure_iterations == near(worst, 0.25));
  REQUIRE(hardened.critical_link);
  CHECK(mean_count(hardened.weighting(), {.without = {*hardened.critical_link}}) ==
        near(hardened.failure_iterations, 0.2));
  CHECK(worst < 1.1 * hardened.baselines[0].failure_iterations);
  CHECK(hardened.iterations < hardened.baselines[0].iterations);
  CHECK(hardened.cutting_links == 0);
  if (grouping != Grouping::greedy) CHECK(worst < usual.failure_iterations);
}

TEST_CASE("a default design keeps some slack", "[design]") {
  Random random(4);
  const Grouping grouping = GENERATE(Grouping::edges, Grouping::greedy);
  const Design made = design(random_network(60, 25, random), {.grouping = grouping});
  REQUIRE(made.heuristic.empty());
  CHECK(worst_by_solving(made.weighting()) < 4 * made.baselines[0].failure_iterations);
  CHECK(mean_count(made.weighting(), {.loss = 0.02}) < 1.3 * mean_count(made.weighting(), {}));
}

TEST_CASE("a failure stalls a matched tree, and the summary says so", "[design]") {
  const DesignOptions options{.grouping = Grouping::edges, .curvature = Curvature{2, 2}};
  const Design tree = design(sparse_mesh(), options);
  REQUIRE(tree.idle_links > 0);
  CHECK(tree.failure_iterations > 100 * tree.iterations);
  CHECK(tree.failure_iterations_is_estimate);
  CHECK_THAT(report(sparse_mesh(), tree, options).text, mentions("stalls"));
}

TEST_CASE("the worst link of a large network is found without running them all", "[design]") {
  // A chain of 30 hangs between two corners of a grid. A failure at its ends leaves all of it
  // hanging.
  std::vector<Edge> links = grid_graph(40).edges();
  for (int node = 1600; node < 1630; ++node) links.push_back({node - 1, node});
  links.push_back({1629, 1598});
  const Network network = Network::from_edges(1630, links);
  const Design made = design(network, {.weights = uniform(network)});
  REQUIRE(made.critical_link);
  CHECK(made.critical_link->target >= 1600);
  CHECK(made.failure_iterations_is_estimate);
}

TEST_CASE("a solve goes on to the optimum from the state in which a link fails", "[design]") {
  Weighting weighting = uniform(ring(8, 2), Grouping::stars);
  weighting.gamma = 2;
  weighting.theta = 0.8;
  const Problem problem = averaging({1, 2, 3, 4, 1, 2, 3, 4}, {9, 0, 5, 1, 7, 2, 8, 3});
  const Solution before = solve(weighting, problem, {.max_iterations = 6});
  const Solution after = solve(
      weighting, problem, {.tolerance = 1e-10, .state = before.state, .without = {{0, 1}, {4, 2}}});
  CHECK(after.status == Status::converged);
  CHECK(after.solution[0] == near(problem.solution[0]));
  CHECK_THROWS_WITH(solve(weighting, problem, {.without = {{0, 1}, {0, 2}, {0, 6}, {0, 7}}}),
                    mentions("cuts these groups apart"));
}

TEST_CASE("a problem over a network is hardened too", "[design]") {
  const Network network = ring(10, 1);
  Random random(2);
  std::vector<QuadraticNode> nodes;
  nodes.reserve(10);
  for (int node = 0; node < 10; ++node) {
    nodes.push_back({std::to_string(node),
                     {"a", "b"},
                     {{0, 0, 1}, {0, 1, 1}, {random.uniform(1, 3), 2, random.uniform(5, 50)}},
                     {random.normal(), random.normal()}});
  }
  const ConsensusProblem problem = ConsensusProblem::from_quadratics(nodes).over(network);
  const ProblemDesign made = design(problem, {.grouping = Grouping::edges, .redundant = true});
  CHECK(made.iterations < made.baselines[0].iterations);
  CHECK(made.failure_iterations < 0.7 * made.baselines[0].failure_iterations);
  for (const Edge link : network.edges())
    CHECK(solve(made.weighting(), problem, {.without = {link}}).iterations <
          1.25 * made.failure_iterations);
}

TEST_CASE("a design for lossy links avoids the bad ones, and holds without loss", "[design]") {
  const Network network = grid_graph(6);
  DesignOptions options{.grouping = Grouping::edges};
  for (int e = 0; const auto [a, b] : network.edges())
    options.link_losses.push_back({a, b, e++ % 5 == 0 ? 0.5 : 0.02});
  const Design made = design(network, options);
  for (const Baseline& rival : made.baselines) CHECK(made.iterations < rival.iterations);
  std::array<Vector, 2> by_quality;
  for (int k = 0; k < count(made.weights); ++k)
    by_quality[k / 2 % 5 == 0].push_back(made.weights[k]);
  CHECK(mean(by_quality[1]) < 0.7 * mean(by_quality[0]));
  const double lossy = mean_count(made.weighting(), {.link_losses = options.link_losses});
  CHECK(lossy == near(made.iterations, 0.1));
  CHECK(mean_count(made.weighting(), {}) <= lossy);

  options.link_losses = {{0, 7, 0.1}};
  CHECK_THROWS_WITH(design(network, options), mentions("no link between '0' and '7'"));
}

TEST_CASE("a design can be for failures and losses at once", "[design]") {
  const Design made = design(grid_graph(5), {.loss = 0.05, .redundant = true});
  CHECK(made.status == Status::converged);
  CHECK(made.failure_iterations < 1.1 * made.baselines[0].failure_iterations);
}

TEST_CASE("the link that is dropped is the lossy one", "[design]") {
  const Design made = design(ring(12, 1), {.grouping = Grouping::edges,
                                           .effort = Effort::low,
                                           .links = 11,
                                           .link_losses = {{3, 4, 0.9}}});
  CHECK(Routes(made.groups).find({3, 4}) == -1);
}
