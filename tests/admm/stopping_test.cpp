#include "helpers/fixtures.hpp"

namespace edgetune::tests {
namespace {

/// Three nodes on a path, each with the cost curvature (x - target)^2 / 2.
Problem springs(const Vector& targets, double curvature = 1, double noise = 0) {
  return {3, 1, [=, random = Random(1)](int node, double penalty, auto linear, auto x) mutable {
            x[0] = (curvature * targets[node] - linear[0]) / (curvature + penalty) +
                   noise * random.normal();
          }};
}

Solution solve_on_path(const Problem& problem, double gamma, double abs_tol = 0) {
  return solve(uniform(path_graph(3)), problem,
               {.gamma = gamma, .theta = 0.5, .max_iterations = 3000, .abs_tol = abs_tol});
}

}  // namespace

TEST_CASE("no penalty makes a black box converge to a wrong answer", "[admm]") {
  // The costs are x over x >= 3, -2 x over x <= 8, and nothing, so the answer is 8.
  const Problem linear{
      3, 1, [](int node, double penalty, auto term, auto x) {
        const double free = -(Vector{1, -2, 0}[node] + term[0]) / penalty;
        x[0] = node == 0 ? std::max(free, 3.0) : node == 1 ? std::min(free, 8.0) : free;
      }};
  CHECK(solve_on_path(linear, 1).status == Status::converged);
  for (int power = -20; power <= 20; ++power) {
    const Solution found = solve_on_path(linear, std::pow(10, power));
    CHECK((found.status != Status::converged || found.solution[0] == near(8, 1e-4)));
  }
}

TEST_CASE("a black box that diverges is a failure", "[admm]") {
  CHECK_THROWS_WITH(solve_on_path(springs({1, 2, 4}, -0.7), 1), mentions("overflow"));
}

TEST_CASE("a black box takes the same count in any units", "[admm]") {
  const int plain = solve_on_path(springs({1, 2, 4}), 1).iterations;
  for (const double unit : {1e-9, 1e9}) {
    CHECK(solve_on_path(springs({unit, 2 * unit, 4 * unit}), 1).iterations == plain);
    CHECK(solve_on_path(springs({1, 2, 4}, unit), unit).iterations == plain);
  }
}

TEST_CASE("an inexact black box with an answer of zero needs the absolute tolerance", "[admm]") {
  CHECK(solve_on_path(springs({-1, 0, 1}), 1).status == Status::converged);
  const Problem noisy = springs({-1, 0, 1}, 1, 1e-9);
  CHECK(solve_on_path(noisy, 1).status == Status::effort_limit);
  const Solution found = solve_on_path(noisy, 1, 1e-7);
  CHECK(found.status == Status::converged);
  CHECK(largest_entry(found.node_values) < 1e-6);
  CHECK_THROWS_WITH(solve_on_path(noisy, 1, -1), mentions("abs_tol"));
}

}  // namespace edgetune::tests
