#include "helpers/fixtures.hpp"
#include "network/partition.hpp"
#include "problem/instance_maker.hpp"
#include "problem/qp/blocks.hpp"

namespace edgetune::tests {
namespace {

Weighting uniform_on(const ConsensusProblem& problem, Grouping grouping = Grouping::edges) {
  return make_weights(problem, Heuristic::uniform, grouping);
}

QuadraticNode between(const std::string& name, double low, double high) {
  return {name, {"t"}, {}, {1}, {{0}, {0}, {1}}, {low}, {high}};
}

}  // namespace

TEST_CASE("a small problem has the solution that a pencil gives", "[problem]") {
  // 3 s^2 / 2 + s t + t^2 - 4 s, and (t - c)^2 / 2 with t <= 1.
  const auto problem = ConsensusProblem::from_quadratics(
      {{"a", {"s", "t"}, {{0, 0, 1}, {0, 1, 1}, {3, 1, 2}}, {-4, 0}},
       {"b", {"t"}, {{0}, {0}, {1}}, {-10}, {{0}, {0}, {1}}, {}, {1}}},
      {{}, {{.name = "b", .q = {4.0 / 3}}}});
  const Solution bound = solve(uniform_on(problem), problem, {.tolerance = 1e-9});
  CHECK(bound.solution[0] == near(1));
  CHECK(bound.solution[1] == near(1));
  CHECK(bound.objective == near(-10));
  CHECK_FALSE(bound.by_residuals);
  const Solution free = solve(uniform_on(problem), problem, {.tolerance = 1e-9, .instance = 1});
  CHECK(free.solution[0] == near(5.0 / 3));
  CHECK(free.solution[1] == near(-1));
}

TEST_CASE("a solution that is not unique is judged by residuals", "[problem]") {
  QuadraticNode gains = between("b", 1, 3);
  const auto unique = ConsensusProblem::from_quadratics({between("a", 0, 2), gains});
  CHECK_FALSE(solve(uniform_on(unique), unique).by_residuals);
  gains.q = {-1};
  const auto level = ConsensusProblem::from_quadratics({between("a", 0, 2), gains});
  const Solution result = solve(uniform_on(level), level);
  CHECK((result.by_residuals && result.status == Status::converged));
  CHECK(std::abs(result.solution[0] - 1.5) <= 0.5 + 1e-5);
}

TEST_CASE("a variable that the error cannot see must be right too", "[problem]") {
  // Both nodes want 1e9 of 'large'. Of 'small' one wants 1 and the other 3, and it costs as much.
  const SparseMatrix P{{0, 1}, {0, 1}, {1e-18, 1}};
  const auto problem = ConsensusProblem::from_quadratics(
      {{"a", {"large", "small"}, P, {-1e-9, -1}}, {"b", {"large", "small"}, P, {-1e-9, -3}}});
  Weighting weighting = uniform_on(problem);
  weighting.shared[0].metric = {1e-18, 30};
  SolveOptions options{.gamma = 1, .theta = 0.5, .max_iterations = 40};
  const Solution early = solve(weighting, problem, options);
  CHECK(early.solution[0] == near(1e9));
  CHECK(early.status == Status::effort_limit);
  CHECK_THAT(early.notes.at(0), mentions("still off"));
  options.max_iterations = 1000;
  const Solution late = solve(weighting, problem, options);
  CHECK((late.status == Status::converged && late.notes.empty()));
  CHECK(late.solution[1] == near(2, 1e-4));
}

TEST_CASE("the violation is that of the solution, in the user's units", "[problem]") {
  const auto problem =
      ConsensusProblem::from_quadratics({between("a", 0, 900), between("b", 500, 900)});
  const Solution first =
      solve(uniform_on(problem), problem, {.gamma = 1, .theta = 0.5, .max_iterations = 1});
  CHECK(first.violation == near(250));
}

TEST_CASE("rounded data have the answer of the exact ones, with a note", "[problem]") {
  const double third = GENERATE(0.333333, 0.333333333);
  const SparseMatrix squares{{0, 1}, {0, 1}, {1, 1}};
  const auto check = [](const std::vector<QuadraticNode>& nodes, double expected) {
    const auto problem = ConsensusProblem::from_quadratics(nodes);
    const Solution found = solve(uniform_on(problem), problem);
    CHECK(found.status == Status::converged);
    CHECK(found.solution[0] == near(expected, 1e-5));
    return found.notes.empty() ? "" : found.notes[0];
  };
  const QuadraticNode idle{"b", {"x"}};
  // x + y / 3 = 1 and 3 x + y = 3 are one line, whose point nearest to 0 has x = 0.9.
  const SparseMatrix twice{{0, 0, 1, 1}, {0, 1, 0, 1}, {1, third, 3, 1}};
  CHECK_THAT(check({{"a", {"x", "y"}, squares, {}, twice, {1, 3}, {1, 3}}, idle}, 0.9),
             mentions("left out"));
  // x and y are at most a third, and x + 2 y = 1.
  const SparseMatrix corner{{0, 1, 2, 2}, {0, 1, 0, 1}, {1, 1, 1, 2}};
  CHECK_THAT(
      check({{"a", {"x", "y"}, squares, {}, corner, {0, 0, 1}, {third, third, 1}}, idle}, third),
      mentions("moved"));
  // One node has x <= 1 / 3, and the other 3 x >= 1.
  check({{"a", {"x"}, {}, {1}, {{0}, {0}, {1}}, {0}, {third}},
         {"b", {"x"}, {}, {}, {{0}, {0}, {3}}, {1}, {}}},
        third);
}

TEST_CASE("nodes that cannot agree are named", "[problem]") {
  const auto apart = ConsensusProblem::from_quadratics({between("a", 0, 1), between("b", 1.25, 2)});
  CHECK_THROWS_AS(design(apart), Infeasible);
  CHECK_THROWS_WITH(solve(uniform_on(apart), apart),
                    mentions("'a' and 'b' still differ by 0.25 on 't'"));
  const auto falling =
      ConsensusProblem::from_quadratics({between("a", -infinity, 1), between("b", -infinity, 2)});
  CHECK_THROWS_WITH(solve(uniform_on(falling), falling), mentions("node 'a' is unbounded"));
}

TEST_CASE("a problem without a bound names the node that causes it", "[problem]") {
  // The cost of 'a' falls along t too, but 'b' holds that. Nothing holds s.
  const auto problem = ConsensusProblem::from_quadratics(
      {{"a", {"t"}, {}, {1}}, {"b", {"t", "s"}, {{0}, {0}, {1}}}, {"c", {"s"}, {}, {1}}});
  CHECK_THROWS_WITH(solve(uniform_on(problem), problem), mentions("node 'c' is unbounded"));
}

TEST_CASE("a node's blocks are solved apart, with the same iterates", "[problem]") {
  constexpr int cars = 10;
  constexpr int hours = 21;
  Random random(5);
  std::vector<QuadraticNode> nodes(cars + 1);
  QuadraticNode& limit = nodes[cars] = {.name = "limit", .u = Vector(hours, 3)};
  for (int car = 0; car < cars; ++car) {
    nodes[car].name = std::to_string(car);
    for (int hour = 0; hour < hours; ++hour) {
      add_entry(limit.A, hour, count(limit.variables), 1);
      limit.variables.push_back(
          nodes[car].variables.emplace_back(fmt::format("{} at {}", car, hour)));
      add_entry(nodes[car].P, hour, hour, random.uniform(1, 2));
      nodes[car].q.push_back(-random.uniform());
    }
  }
  const auto problem =
      ConsensusProblem::from_quadratics(nodes, {{}, {{.name = "limit", .u = Vector(hours, 2)}}});
  REQUIRE(Blocks::of(ProblemData::of(problem))->split().holdings.node_count() == cars + 11);

  Weighting weighting = make_weights(problem, Heuristic::uniform);
  const SolveOptions options{.gamma = 1, .theta = 0.7, .instance = 1};
  const Solution apart = solve(weighting, problem, options);
  const Block identity = diagonal_matrix(Vector(hours, 1));
  weighting.shared[0].metric.assign(identity.values().begin(), identity.values().end());
  const Solution whole = solve(weighting, problem, options);
  REQUIRE(apart.iterations == whole.iterations);
  for (int k = 0; k < count(whole.node_values); ++k)
    CHECK(std::abs(apart.node_values[k] - whole.node_values[k]) < 1e-10);

  // One more row joins all hours but the last, and the node stays whole.
  for (int place = 0; place < cars * hours; ++place) {
    if (place % hours < hours - 1) add_entry(limit.A, hours, place, 1);
  }
  limit.u.push_back(50);
  CHECK(Blocks::of(ProblemData::of(ConsensusProblem::from_quadratics(nodes))) == nullptr);
}

TEST_CASE("a single instance whose data are bounds is perturbed too", "[problem]") {
  const auto problem = ConsensusProblem::from_quadratics(
      {{"a", {"t"}, {}, {}, {{0}, {0}, {1}}, {2}, {}}, between("b", 0, 9)});
  const Quadratics varied =
      vary({&ProblemData::of(problem).instances.first()}, {1, Grain::whole}, Random(1));
  CHECK((varied[0].l[0] != 2 && varied[1].q[0] != 1 && varied[1].u[0] == 9));
}

TEST_CASE("the groups follow the holders, and the links among them", "[problem]") {
  const auto problem = ConsensusProblem::from_solver(
      {{"0", {"x", "y"}}, {"1", {"x", "y", "z"}}, {"2", {"x", "y", "z", "own"}}},
      [](const LocalStep&, std::span<double>) {});
  const Weighting free = uniform_on(problem);
  CHECK(free.groups.members == std::vector{0, 1, 2, 1, 2});
  CHECK(free.shared == std::vector<SharedVariables>{{{"x", "y"}}, {{"z"}}});
  CHECK(uniform_on(problem.over(path_graph(3))).groups.members == std::vector{0, 1, 1, 2, 1, 2});
  CHECK(uniform_on(problem.over(path_graph(3)), Grouping::greedy).groups.centers ==
        std::vector{1, -1});
  CHECK_THROWS_WITH(uniform_on(problem.over(star_graph(3))), mentions("holders of 'z'"));
  CHECK_THROWS_WITH(problem.over(path_graph(2)), mentions("node '2' is not in"));

  CHECK_THROWS_WITH(solve(free, problem.over(Network::from_groups(3, {{0, 1}, {1, 2}}))),
                    mentions("in no one group"));
  CHECK(uniform_on(problem.over(Network::from_edges(4, {{0, 1}, {1, 2}}))).groups.size() == 3);

  Weighting other = free;
  other.shared[1].variables = {"y"};
  CHECK_THROWS_WITH(solve(other, problem), mentions("no group joins") && mentions("'z'"));
  other.shared[1].variables = {"own"};
  CHECK_THROWS_WITH(solve(other, problem), mentions("node '1'") && mentions("'own'"));
  other.shared = {{{"x", "y"}, {1, 2, 2, 1}}, {{"z"}}};
  CHECK_THROWS_WITH(solve(other, problem), mentions("not positive definite"));
  CHECK_THROWS_WITH(rate(free), mentions("their own `problem`"));
}

TEST_CASE("faithful variations keep the instances' mean, spread and sums", "[problem]") {
  std::vector<std::vector<QuadraticNode>> instances;
  for (const double q : {4.0, 5.0, 6.0})
    instances.push_back({{.name = "a", .q = {-q}}, {.name = "b", .q = {q - 10}}});
  const SparseMatrix one{{0}, {0}, {1}};
  const auto problem =
      ConsensusProblem::from_quadratics({{"a", {"t"}, one}, {"b", {"t"}, one}}, instances);
  const InstanceTable& table = ProblemData::of(problem).instances;
  const std::vector given{table[0], table[1], table[2]};
  Vector drawn;
  for (int k = 0; k < 2000; ++k) {
    const Quadratics nodes =
        vary({&given[0], &given[1], &given[2]}, {1, Grain::whole}, Random(1).branch(k));
    REQUIRE(nodes[0].q[0] + nodes[1].q[0] == near(-10));
    drawn.push_back(nodes[0].q[0] + 5);
  }
  CHECK(std::abs(mean(drawn)) < 0.1);
  CHECK(dot(drawn, drawn) / count(drawn) == near(1, 0.1));
}

TEST_CASE("a partition cuts a barbell at its bar", "[problem]") {
  const NetworkData barbell = NetworkData::of(barbell_graph(8, 0));
  const std::vector<int> parts = partition(graph_of(barbell), 2, Random(1));
  CHECK(std::ranges::count_if(barbell.edges,
                              [&](Edge e) { return parts[e.source] != parts[e.target]; }) == 1);
  std::vector<int> each = partition(graph_of(barbell), 16, Random(1));
  std::ranges::sort(each);
  CHECK(each == indices(16));
}

}  // namespace edgetune::tests
