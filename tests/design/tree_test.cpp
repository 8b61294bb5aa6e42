#include "helpers/fixtures.hpp"
#include "network/matched_tree.hpp"

namespace edgetune::tests {
namespace {

Vector random_curvatures(int nodes, Random& random) {
  Vector curvatures(nodes);
  for (double& curvature : curvatures) curvature = 1 + 9 * random.uniform();
  return curvatures;
}

}  // namespace

TEST_CASE("a matched tree is exact after twice its depth", "[design]") {
  Random random(GENERATE(1, 2, 3));
  const int nodes = 30;
  Weighting weighting = uniform(random_network(nodes, GENERATE(0, 20), random),
                                GENERATE(Grouping::edges, Grouping::greedy, Grouping::stars));
  const Vector q = random_curvatures(nodes, random);
  const Graph graph = bipartite_graph(weighting.groups);
  const Centre centre = find_centre(graph, nodes, false);
  weighting.weights = matched_tree(graph, centre.sweep, q, 1e-15);

  const Solution run = solve(weighting, averaging(q, random_curvatures(nodes, random)),
                             {.gamma = 1, .theta = 1 - 1e-15, .tolerance = 1e-11});
  CHECK(run.status == Status::converged);
  // A step of the sweep is half a group.
  CHECK(run.iterations <= std::ranges::max(centre.sweep.depth) + 1);
  CHECK(run.iterations > centre.diameter);
}

TEST_CASE("with known curvatures a design reaches the limit, and its rates stay right",
          "[design]") {
  const Network network = ring(21, 1);
  const Design made = design(network, {.grouping = Grouping::edges,
                                       .curvature = Curvature{2, 2},
                                       .symmetric = GENERATE(false, true)});
  CHECK(made.diameter == 10);
  CHECK(made.iterations <= 21);  // Its tree is a path of 20 links.
  CHECK(made.idle_links == 1);
  CHECK(std::ranges::min(made.weights) > 0);
  const Vector eigenvalues = dense_eigenvalues(made.weighting());
  CHECK(made.lambda_max == near(eigenvalues.front()));
  CHECK(made.lambda2 == near(eigenvalues[19]));
}

TEST_CASE("a loose tolerance is met before the tree's run ends", "[design]") {
  const Design made =
      design(geometric_graph(300, 6, 1), {.grouping = Grouping::edges, .tolerance = 0.01});
  CHECK(made.iterations < made.diameter);
  for (const Baseline& rival : made.baselines) CHECK(made.iterations < rival.iterations);
}

TEST_CASE("a redundant design leaves no link idle", "[design]") {
  Random random(5);
  const Network network = random_network(40, 30, random);
  DesignOptions options{.grouping = Grouping::edges, .curvature = Curvature{1, 1}};
  CHECK(design(network, options).idle_links == network.edge_count().value_or(0) - 39);
  options.redundant = true;
  const Design redundant = design(network, options);
  CHECK(redundant.idle_links == 0);
  for (const Baseline& rival : redundant.baselines) CHECK(redundant.iterations < rival.iterations);
}

}  // namespace edgetune::tests
