#include "design/problem/responses.hpp"
#include "helpers/fixtures.hpp"

namespace edgetune::tests {
namespace {

/// A random Hessian on each node's two variables, and six linear terms.
ConsensusProblem quadratics_on(const std::vector<NodeVariables>& holders) {
  Random random(3);
  std::vector<QuadraticNode> nodes;
  std::vector<std::vector<QuadraticNode>> instances(6);
  for (const auto& [name, variables] : holders) {
    const double a = random.uniform(1, 2);
    const double b = random.uniform(1, 2);
    nodes.push_back({name,
                     variables,
                     {{0, 0, 1}, {0, 1, 1}, {a * a, random.uniform(0.9, 0.99) * a * b, b * b}}});
    for (auto& instance : instances)
      instance.push_back({.name = name, .q = {random.normal(), b * random.normal()}});
  }
  return ConsensusProblem::from_quadratics(nodes, instances);
}

ConsensusProblem shared_by_all(const Network& network) {
  std::vector<NodeVariables> holders;
  holders.reserve(network.node_count());
  for (int node = 0; node < network.node_count(); ++node)
    holders.push_back({network.node_name(node), {"x", "y"}});
  return quadratics_on(holders).over(network);
}

/// Each node shares one variable with each of its two neighbours.
ConsensusProblem ring() {
  constexpr int nodes = 9;
  std::vector<NodeVariables> holders;
  holders.reserve(nodes);
  for (int node = 0; node < nodes; ++node)
    holders.push_back(
        {std::to_string(node), {std::to_string(node), std::to_string((node + 1) % nodes)}});
  return quadratics_on(holders);
}

}  // namespace

TEST_CASE("a step's derivative shows the curvature", "[design][problems]") {
  const Context context;
  const Vector penalty{2, 1, 1, 3};
  const Vector inverse_of_sum{5.0 / 14, -1.0 / 14, -1.0 / 14, 3.0 / 14};  // For H = diag(1, 2).
  const Vector found = curvature_from(
      inverse_of_sum, penalty, 2, [](double ratio) { return ratio; }, context);
  CHECK((found[0] == near(1) && std::abs(found[1]) < 1e-8 && found[3] == near(2)));
}

TEST_CASE("the tree with matrices is exact once news has crossed the network",
          "[design][problems]") {
  const ConsensusProblem problem = shared_by_all(cycle_graph(9));
  const ProblemDesign pairs = design(problem, {.grouping = Grouping::edges});
  CHECK((pairs.iterations == 9 && pairs.metric == Metric::matrix));
  CHECK(solve(pairs.weighting(), problem).error < 1e-7);

  const ProblemDesign stars =
      design(problem, {.grouping = Grouping::stars, .metric = Metric::member});
  CHECK((stars.iterations <= 5 && stars.by_member.size() == stars.weights.size()));

  const ProblemDesign awake =
      design(problem, {.grouping = Grouping::edges, .effort = Effort::low, .redundant = true});
  CHECK((pairs.idle_links == 1 && awake.idle_links == 0));
}

TEST_CASE("a coordinator matches what separate groups cannot", "[design][problems]") {
  const ConsensusProblem problem = ring();
  const ProblemDesign usual = design(problem);
  const ProblemDesign central = design(problem, {.grouping = Grouping::coordinator});
  CHECK((central.groups.size() == 1 && central.metric == Metric::member));
  CHECK(central.by_member.at(8).variables == std::vector<std::string>{"8", "0"});
  CHECK(central.iterations <= 6);  // With P = H each iteration after the first leaves 2 - 2 theta.
  CHECK(usual.iterations > 2 * central.iterations);
  CHECK(usual.coordinator_iterations < usual.iterations);
  CHECK(central.metrics.at(2).iterations <= usual.iterations);

  const ProblemDesign diagonal =
      design(problem, {.grouping = Grouping::coordinator, .metric = Metric::diagonal});
  CHECK(diagonal.by_member.at(0).metric.size() == 2);
  CHECK_THROWS_WITH(design(problem, {.grouping = Grouping::coordinator, .symmetric = true}),
                    mentions("choose one"));
  CHECK_THROWS_WITH(design(problem, {.weights = central.weighting(), .symmetric = true}),
                    mentions("choose one"));
  CHECK_THROWS_WITH(design(path_graph(3), {.grouping = Grouping::coordinator}),
                    mentions("without a network"));
}

TEST_CASE("the starts alone are cheap", "[design][problems]") {
  const ProblemDesign made = design(
      ring(), {.grouping = Grouping::coordinator, .effort = Effort::low, .no_baselines = true});
  CHECK((made.search_iterations < 30'000 && made.iterations < 12));
}

}  // namespace edgetune::tests
