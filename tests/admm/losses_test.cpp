#include "admm/losses.hpp"

#include "helpers/fixtures.hpp"

using namespace edgetune;
using namespace edgetune::tests;

TEST_CASE("a member's messages are lost both ways, a pair's once, and a centre's never", "[admm]") {
  Groups groups{.node_count = 4};
  groups.add(std::array{1, 0, 2}, 0);
  groups.add(std::array{2, 3});
  const Losses losses(LossRates(0.2, {{2, 0, 0.3}, {0, 2, 0.7}}), groups, Random(1));
  constexpr int iterations = 20'000;
  Vector unheard(5);
  Vector complete(5);
  std::vector<Delivery> deliveries;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    losses.draw(iteration, deliveries);
    for (int k = 0; k < 5; ++k) {
      if (deliveries[k] == Delivery::unheard) unheard[k] += 1.0 / iterations;
      if (deliveries[k] == Delivery::complete) complete[k] += 1.0 / iterations;
    }
  }
  for (int k = 0; k < 5; ++k) {
    CHECK(unheard[k] == near(Vector{0.2, 0, 0.5, 0, 0}[k], 0.05));
    CHECK(complete[k] == near(Vector{0.64, 1, 0.25, 0.8, 0.8}[k], 0.05));
  }
}

TEST_CASE("old messages do not end a run that stops on its residuals", "[admm]") {
  const Vector q{1, 50, 1, 50, 1};
  Problem problem = averaging(q, {9, 0, 5, 1, 7});
  const double optimum = std::exchange(problem.solution, {})[0];
  for (unsigned seed = 1; seed <= 30; ++seed) {
    const Solution found =
        solve(uniform(star_graph(5), Grouping::greedy), problem,
              {.gamma = 5, .theta = 0.5, .control = {.seed = seed}, .loss = 0.8});
    REQUIRE(found.status == Status::converged);
    CHECK(found.solution[0] == near(optimum, 1e-4));
  }
}
