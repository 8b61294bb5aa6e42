#include <atomic>

#include "design/problem/search.hpp"
#include "helpers/fixtures.hpp"
#include "problem/qp/quadratic.hpp"

namespace edgetune::tests {
namespace {

/// Features of very different sizes, which are also correlated.
std::vector<Samples> skewed_samples(int nodes, bool labels, Random& random) {
  std::vector<Samples> all(nodes);
  for (Samples& samples : all) {
    for (int s = 0; s < 6; ++s) {
      const double a = random.normal();
      const double b = random.normal();
      samples.features.insert(samples.features.end(), {a, 30 * (a + 0.2 * b)});
      const double y = a - b + random.normal();
      samples.targets.push_back(labels ? std::copysign(1.0, y) : y);
    }
  }
  return all;
}

/// Two nodes with the same Hessian H. With P = H, plain ADMM halves the error in every iteration,
/// and at theta = 1 it is exact after two.
ConsensusProblem twins() {
  const SparseMatrix hessian{{0, 0, 1}, {0, 1, 1}, {1, 9.9, 100}};
  std::vector<std::vector<QuadraticNode>> instances;
  Random random(1);
  instances.reserve(6);
  for (int k = 0; k < 6; ++k) {
    instances.push_back({{.name = "a", .q = {random.normal(), 10 * random.normal()}},
                         {.name = "b", .q = {random.normal(), 10 * random.normal()}}});
  }
  return ConsensusProblem::from_quadratics({{"a", {"x", "y"}, hessian}, {"b", {"x", "y"}, hessian}},
                                           instances);
}

}  // namespace

TEST_CASE("a design finds the metric of a closed form, and reports what it takes",
          "[design][problems]") {
  const ConsensusProblem problem = twins();
  const ProblemDesign made = design(problem);
  CHECK(made.metric == Metric::matrix);
  CHECK(made.iterations <= 5);
  CHECK(solve(made.weighting(), problem).iterations <= 5);
  const Vector& metric = made.shared[0].metric;
  CHECK(metric[1] / metric[0] == near(9.9, 0.05));
  CHECK(metric[3] / metric[0] == near(100, 0.05));

  REQUIRE(made.metrics.size() == 3);
  CHECK(made.metrics[1].iterations < 0.5 * made.metrics[0].iterations);
  CHECK(made.baselines[0].iterations > 50 * made.iterations);
  CHECK((made.held_back == 1 && made.payback_solves >= 1 && made.notes.empty()));

  const ProblemDesign plain = design(problem, {.theta = 0.5, .metric = Metric::diagonal});
  CHECK((plain.theta == 0.5 && plain.shared[0].metric.size() == 2));
}

TEST_CASE("the built-in regressions are designed for directly", "[design][problems]") {
  Random random(2);
  const Network network = path_graph(5);
  const bool labels = GENERATE(false, true);
  const auto samples = skewed_samples(5, labels, random);
  const Problem fit =
      labels ? logistic_regression(samples, 2, 0.1) : least_squares(samples, 2, 0.1);
  const ProblemDesign made = design(fit, network, {.grouping = Grouping::edges});
  CHECK(made.notes.at(0).starts_with("there is one instance"));
  const Solution designed = solve(made.weighting(), fit);
  CHECK(designed.iterations == near(made.iterations, 0.25));
  CHECK(designed.solution[1] == near(fit.solution[1], 1e-4));
  CHECK(designed.iterations < solve(uniform(network), fit).iterations / 10);
}

TEST_CASE("a local step with one penalty gets plain weights", "[design][problems]") {
  const Problem own{4, 1, [](int node, double penalty, auto linear, auto x) {
                      const double q = node == 0 ? 300 : 100;
                      x[0] = (q * node - linear[0]) / (q + penalty);
                    }};
  const ProblemDesign made = design(own, path_graph(4));
  CHECK((made.shared.empty() && made.by_residuals));
  CHECK(solve(made.weighting(), own).solution[0] == near(1, 1e-5));
  CHECK_THROWS_WITH(design(own, path_graph(4), {.metric = Metric::diagonal}), mentions("scalar"));
  // Tuned on averaging of curvature 1 to 5, gamma would be a hundred times too small.
  CHECK(solve(uniform(path_graph(4)), own).gamma > 50);
}

TEST_CASE("a black box is used by one run at a time, and its exception gets out",
          "[design][problems][threads]") {
  struct Node {
    std::atomic<bool> is_busy = false;
    double penalty = 0;
    int instance = -1;
  };
  std::array<Node, 8> nodes;
  std::atomic<int> faults = 0;
  std::atomic<int> calls = 0;
  std::vector<NodeVariables> names;
  names.reserve(nodes.size());
  for (int node = 0; node < count(nodes); ++node) names.push_back({std::to_string(node), {"x"}});
  const auto solver = [&](const LocalStep& step, std::span<double> x) {
    if (++calls > 100'000) throw std::out_of_range("enough");
    Node& own = nodes[step.node];
    faults += static_cast<int>(own.is_busy.exchange(true));
    if (step.is_new)
      std::tie(own.penalty, own.instance) = std::pair(step.penalty[0], step.instance);
    faults += static_cast<int>(own.penalty != step.penalty[0] || own.instance != step.instance);
    x[0] = (step.node + step.instance - step.linear[0]) / (1 + step.node + own.penalty);
    own.is_busy = false;
  };
  const auto problem =
      ConsensusProblem::from_solver(names, solver, 4, Metric::diagonal).over(path_graph(8));
  CHECK_THROWS_AS(design(problem, {.control = {.threads = 2}}), std::out_of_range);
  CHECK(faults == 0);
}

TEST_CASE("a design that is not clearly faster gives way to one rho", "[design][problems]") {
  const ConsensusProblem problem = twins();
  const ProblemData& data = ProblemData::of(problem);
  const BoundWeights groups = bind(data, make_weights(problem, Heuristic::uniform));
  Context context;
  InstanceSets sets(data, plan_splits(data, false, context)[0], nullptr, {}, context);
  ProblemSubject study(sets, groups, {}, false, context);
  const auto kind_after = [&](const Vector& metric) {
    const ProblemSearch search(study, {}, {Metric::scalar}, false);
    Pipeline pipeline = search.pipeline();
    // This descent claims a gain, whatever its metric does.
    pipeline.descend = [&](Measured& best, Metric, const auto&) {
      best = {{{best.weights(), {metric}}, best.parameters}, {.score = 0.99 * best.score()}};
      return true;
    };
    return search_and_choose(pipeline).kind;
  };
  CHECK(kind_after({1, 1}) == Kind::one_rho);
  CHECK(kind_after({1, 0.1}) == Kind::one_rho);
  CHECK(kind_after({0.2, 20}) == Kind::design);
}

TEST_CASE("weights find the scales of two unlike groups", "[design][problems]") {
  const auto problem =
      ConsensusProblem::from_quadratics({{"a", {"x"}, {{0}, {0}, {1}}, {-1}},
                                         {"b", {"x", "y"}, {{0, 1}, {0, 1}, {1, 1e4}}, {-3, -1e4}},
                                         {"c", {"y"}, {{0}, {0}, {1e4}}, {-4e4}}});
  const ProblemDesign made = design(problem, {.symmetric = true, .metric = Metric::scalar});
  CHECK(made.gamma * made.weights[0] == near(1, 0.05));
  CHECK(made.gamma * made.weights[2] == near(1e4, 0.05));
}

TEST_CASE("matching starts a design where no rho arrives", "[design][problems]") {
  // Hilbert's matrix, in units that span eight orders of magnitude.
  constexpr int size = 5;
  QuadraticNode node{"a"};
  for (int a = 0; a < size; ++a) {
    node.variables.push_back(std::to_string(a));
    node.q.push_back(std::pow(10, a));
    for (int b = a; b < size; ++b) add_entry(node.P, a, b, std::pow(10, a + b) / (a + b + 1));
  }
  QuadraticNode twin = node;
  twin.name = "b";
  twin.q[0] = -2;
  const ProblemDesign made = design(ConsensusProblem::from_quadratics({node, twin}));
  CHECK_FALSE(made.baselines[0].arrived);
  CHECK(made.iterations <= 6);
}

TEST_CASE("a slack limit in the first instance does not send gamma away", "[design][problems]") {
  // Each of two homes wants `wish`, and together they may have 10.
  const SparseMatrix one{{0}, {0}, {1}};
  std::vector<std::vector<QuadraticNode>> instances;
  for (const double wish : {2.0, 7.0, 3.0, 6.0, 4.0, 8.0})
    instances.push_back({{.name = "a", .q = {-wish}}, {.name = "b", .q = {-wish - 1}}});
  const auto problem = ConsensusProblem::from_quadratics(
      {{"a", {"x"}, one},
       {"b", {"y"}, one},
       {"limit", {"x", "y"}, {}, {}, {{0, 0}, {0, 1}, {1, 1}}, {}, {10}}},
      instances);
  const Score rho = design(problem, {.theta = 0.5, .effort = Effort::low}).baselines.at(0);
  CHECK((rho.arrived && rho.gamma > 0.3 && rho.gamma < 3));
}

TEST_CASE("a limit that never binds leaves a rho that suits one that does",
          "[design][problems][threads]") {
  const double unit = GENERATE(1e-3, 1e4);
  const auto homes = [&](double limit) {
    const SparseMatrix cost{{0}, {0}, {unit}};
    std::vector<std::vector<QuadraticNode>> instances;
    for (const double wish : {2.0, 7.0, 3.0, 6.0, 4.0, 8.0})
      instances.push_back(
          {{.name = "a", .q = {-unit * wish}}, {.name = "b", .q = {-unit * (wish + 1)}}});
    return ConsensusProblem::from_quadratics(
        {{"a", {"x"}, cost},
         {"b", {"y"}, cost},
         {"limit", {"x", "y"}, {}, {}, {{0, 0}, {0, 1}, {1, 1}}, {}, {limit}}},
        instances);
  };
  const ProblemDesign made = design(homes(20), {.warm_start = {GENERATE(false, true)}});
  CHECK_THAT(made.notes.back(), mentions("no instance binds a shared limit"));
  CHECK(solve(made.weighting(), homes(3)).iterations < 150);
  CHECK_THAT(fmt::format("{}", design(homes(10)).notes), !mentions("binds"));
}

TEST_CASE("nodes that already agree get a gamma of their own scale", "[design][problems]") {
  const auto problem = ConsensusProblem::from_quadratics(
      {{"a", {"x"}, {{0}, {0}, {100}}, {-200}}, {"b", {"x"}, {{0}, {0}, {400}}, {-800}}});
  const ProblemDesign made = design(problem, {.effort = Effort::low});
  // A penalty that equals either curvature ends the run.
  CHECK((made.baselines.at(0).gamma > 90 && made.baselines.at(0).gamma < 440));
  CHECK(solve(made.weighting(), problem).iterations < 10);
}

TEST_CASE("a design that had no time to tune is none", "[design][problems]") {
  CHECK(design(twins(), {.time_limit = 1e-9}).status == Status::no_convergence);
}

TEST_CASE("a stopped design for a problem still solves it", "[design][problems]") {
  const ConsensusProblem problem = twins();
  const auto until_tuned = [](const Progress& now) { return !now.stage.starts_with("designing"); };
  const ProblemDesign late =
      design(problem, {.control = {.progress = until_tuned}, .effort = Effort::high});
  CHECK(late.status == Status::interrupted);
  CHECK(solve(late.weighting(), problem).status == Status::converged);
}

TEST_CASE("a local step that fails under some penalties does not cost the design",
          "[design][problems]") {
  const auto limited = [](double most) {
    return ConsensusProblem::from_solver(
        {{"a", {"x"}}, {"b", {"x"}}},
        [most](const LocalStep& step, std::span<double> x) {
          x[0] = step.penalty[0] > most
                     ? not_a_number
                     : (1 + step.node + step.instance - step.linear[0]) / (1 + step.penalty[0]);
        },
        4, Metric::scalar);
  };
  const ProblemDesign made = design(limited(1.5), {.effort = Effort::low});
  CHECK((made.arrived && made.iterations < 10));
  CHECK(design(limited(0), {.effort = Effort::low}).status == Status::no_convergence);
}

TEST_CASE("a race on a problem tunes every rival", "[verify]") {
  const ConsensusProblem problem = twins();
  const Race race = verify(problem, {.metrics = {Metric::diagonal, Metric::matrix}});
  const auto count_of = [&](std::string_view name, Tuning tuning) {
    return std::ranges::find_if(
               race.contenders,
               [&](const Contender& c) { return c.name.starts_with(name) && c.tuning == tuning; })
        ->iterations;
  };
  REQUIRE(race.contenders.size() == 23);
  // With given weights all instances tune and race, so a fine grid on them shows the best rho.
  const Weighting uniform = make_weights(problem, Heuristic::uniform);
  double best = infinity;
  for (int step = -30; step <= 30; ++step) {
    double total = 0;
    for (int k = 0; k < 6; ++k)
      total += solve(uniform, problem, {.gamma = std::pow(1.05, step), .theta = 0.5, .instance = k})
                   .iterations;
    best = std::min(best, total / 6);
  }
  const Race given = verify(problem, {.weights = {uniform}, .theta = 0.5});
  CHECK(given.contenders.at(1).kind == Kind::one_rho);
  CHECK(given.contenders.at(1).iterations <= 1.01 * best);
  CHECK(given.contenders.at(1).iterations >= 0.99 * best);
  CHECK(count_of("one rho", Tuning::relaxed) < 0.6 * count_of("one rho", Tuning::plain));
  CHECK(count_of("balancing", Tuning::plain) <= 1.05 * count_of("one rho", Tuning::plain));
  CHECK(count_of("matrix", Tuning::own) < count_of("diagonal", Tuning::own));
  CHECK(race.fastest.name == "matrix");
}

}  // namespace edgetune::tests
