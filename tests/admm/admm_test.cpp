#include "admm/averaging_adjoint.hpp"
#include "admm/averaging_trials.hpp"
#include "admm/drawn_trials.hpp"
#include "admm/whadmm.hpp"
#include "helpers/fixtures.hpp"

namespace edgetune::tests {
namespace {

std::vector<Samples> random_samples(int nodes, int rows, Random& random) {
  std::vector<Samples> all(nodes);
  for (Samples& samples : all) {
    for (int s = 0; s < rows; ++s) {
      samples.features.insert(samples.features.end(), {random.normal(), random.normal()});
      samples.targets.push_back(random.sign());
    }
  }
  return all;
}

/// The length of the gradient of the total cost, given one sample's loss by its prediction.
double gradient_norm(const std::vector<Samples>& nodes, double ridge, const Vector& x,
                     double (*slope)(double, double)) {
  Vector gradient = scaled(x, ridge * count(nodes));
  for (const auto& [features, targets] : nodes) {
    for (std::size_t s = 0; s < targets.size(); ++s) {
      const double by_prediction =
          slope(features[2 * s] * x[0] + features[2 * s + 1] * x[1], targets[s]);
      for (const int c : {0, 1}) gradient[c] += by_prediction * features[2 * s + c];
    }
  }
  return std::hypot(gradient[0], gradient[1]);
}

}  // namespace

TEST_CASE("the fused iteration takes the same steps as the general one", "[admm]") {
  Random random(1);
  const Weighting weighting =
      random_weights(random_network(30, 20, random), Grouping::greedy, 2, random);
  const Rig rig(weighting);
  const auto drawn =
      AveragingProblem::draw(rig.topology, {}, rig.context.random(Stream::race).branch(0));
  const Solution general =
      solve(weighting, drawn.in_user_order(rig.topology), {.gamma = 1, .theta = 0.8});
  AveragingIteration<PreciseRow> fused(rig.laplacian, 0.8, drawn);
  for (const double error : general.errors) {
    CHECK(fused.error() == near(error, 1e-7));
    fused.step();
  }

  const Curvature curvature;
  AveragingTrials trials(rig.topology, weighting.weights,
                         {{curvature}, 1, rig.context.random(Stream::race)});
  trials.set_parameters(1, 0.8);
  const RunCount arrival = run_to_tolerance(trials, 0, {});
  CHECK(general.iterations == arrival.iterations);
  CHECK(arrival.smooth_iterations > arrival.iterations - 1);
  CHECK(arrival.smooth_iterations <= arrival.iterations);
}

TEST_CASE("single precision follows a slow error to any depth, in any units", "[admm]") {
  Random random(4);
  const double unit = GENERATE(1e-60, 1.0, 1e60);
  const Weighting weighting =
      random_weights(geometric_graph(200, 8, 1), Grouping::greedy, 1, random);
  const Rig rig(weighting);
  const Laplacian penalties(rig.topology, weighting.weights, 5 * unit);
  const auto problem = AveragingProblem::draw(rig.topology, {unit, 5 * unit}, random);
  AveragingIteration<PreciseRow> precise(penalties, 0.9, problem);
  AveragingIteration<CountingRow> single(penalties, 0.9, problem);
  double apart = 0;
  while (precise.error() > 1e-50)
    apart = std::max(apart, std::abs(single.step() / precise.step() - 1));
  CHECK(apart < 2e-3);
}

TEST_CASE("a count holds at a tight tolerance, with theta near 1", "[admm]") {
  const Weighting weighting = uniform(path_graph(12), GENERATE(Grouping::edges, Grouping::greedy));
  const Rig rig(weighting);
  const Curvature curvature;
  const AveragingDraws problems{{curvature}, 1, Random(1)};
  AveragingTrials trials(rig.topology, weighting.weights, problems);
  trials.set_parameters(8, 0.998);
  const Solution general =
      solve(weighting, problems.draw(rig.topology, 0).in_user_order(rig.topology),
            {.gamma = 8, .theta = 0.998, .tolerance = 1e-11});
  CHECK(run_to_tolerance(trials, 0, {1e-11}).iterations == general.iterations);
}

TEST_CASE("the adjoint is the same in single precision, and from checkpoints", "[admm]") {
  Random random(5);
  const Rig rig(random_weights(random_network(40, 20, random), Grouping::greedy, 1, random));
  const auto problem = AveragingProblem::draw(rig.topology, {}, random, PreciseRow::width);
  const std::vector<Milestone> milestones{{1e-6, 1}, {1e-9, 0.2}};
  const auto precise = [&](double most_bytes) {
    return AveragingAdjoint<PreciseRow>(rig.laplacian, milestones, 300, most_bytes)
        .differentiate(problem, 0.8)
        .by_penalty;
  };
  const Vector whole = precise(infinity);
  CHECK(precise(0) == whole);
  Vector apart = AveragingAdjoint<TrainingRow>(rig.laplacian, milestones, 300)
                     .differentiate(problem, 0.8)
                     .by_penalty;
  add_scaled(-1, whole, apart.data());
  CHECK(norm(apart) < 1e-3 * norm(whole));
}

TEST_CASE("the adjoint equals finite differences", "[admm]") {
  Random random(2);
  const Weighting weighting = random_weights(path_graph(10), Grouping::greedy, 1, random);
  Rig rig(weighting);
  const auto problem = AveragingProblem::draw(rig.topology, {}, random);
  const auto evaluate = [&](Vector x) {
    const double theta = x.back();
    x.pop_back();
    rig.laplacian.set_weights(x);
    AveragingAdjoint<PreciseRow> adjoint(rig.laplacian, {{1e-2, 1}, {1e-30, 0.3}}, 60);
    return adjoint.differentiate(problem, theta);
  };
  Vector x = weighting.weights;
  x.push_back(0.8);
  Vector gradient = evaluate(x).by_penalty;
  gradient.push_back(evaluate(x).by_theta);
  const auto function = [&](const Vector& at) { return evaluate(at).loss; };
  CHECK(gradient_error(function, x, gradient) < 1e-6);

  gradient.back() *= 1.01;
  CHECK(gradient_error(function, x, gradient) > 1e-4);  // The checker sees a planted error.
}

TEST_CASE("a problem of the user's own stops on its residuals", "[admm]") {
  // f_i(x) = |x - i|, whose consensus is the median.
  const Problem median{9, 1, [](int node, double penalty, auto linear, auto x) {
                         x[0] = std::clamp<double>(node, (-1 - linear[0]) / penalty,
                                                   (1 - linear[0]) / penalty);
                       }};
  const Solution result = solve(uniform(cycle_graph(9)), median, {.tolerance = 1e-10});
  CHECK(result.status == Status::converged);
  for (const double value : result.node_values) CHECK(value == near(4, 1e-8));
  CHECK(solve(uniform(cycle_graph(9)), median, {.max_iterations = 3}).status ==
        Status::effort_limit);
}

TEST_CASE("nodes that all want the same still meet a tight tolerance", "[admm]") {
  const Problem agreed{3, 1, [](int /*node*/, double penalty, auto linear, auto x) {
                         x[0] = (0.7 - linear[0]) / (1 + penalty);
                       }};
  const Solution result =
      solve(uniform(path_graph(3)), agreed, {.gamma = 3, .theta = 0.5, .tolerance = 1e-14});
  CHECK(result.status == Status::converged);
  CHECK(result.solution[0] == near(0.7, 1e-12));
}

TEST_CASE("a solution of zero is reached too", "[admm]") {
  const Solution result = solve(uniform(path_graph(3)), averaging({1, 1, 1}, {-1, 0, 1}));
  CHECK(result.status == Status::converged);
  CHECK(std::abs(result.node_values[0]) < 1e-6);
}

TEST_CASE("regressions reach a point where the gradient vanishes", "[admm]") {
  Random random(3);
  const auto nodes = random_samples(12, 5, random);
  const Weighting weighting = uniform(ring(12, 2), Grouping::greedy);
  const Solution squares = solve(weighting, least_squares(nodes, 2, 0.2), {.tolerance = 1e-11});
  CHECK(gradient_norm(nodes, 0.2, squares.solution, [](double p, double y) { return p - y; }) <
        1e-8);
  const Solution logistic =
      solve(weighting, logistic_regression(nodes, 2, 0.2), {.tolerance = 1e-11});
  CHECK(gradient_norm(nodes, 0.2, logistic.solution,
                      [](double p, double y) { return -y / (1 + std::exp(y * p)); }) < 1e-8);
}

TEST_CASE("a logistic step that fails counts only against its run", "[admm]") {
  Random random(3);
  const Problem sound = logistic_regression(random_samples(6, 5, random), 2, 0.2);
  Problem diverged = sound;
  diverged.local_step = [&](int node, double penalty, auto /*linear*/, auto x) {
    sound.local_step(node, penalty, Vector{1e30, -3e29}, x);
  };
  Context context(Control{});
  const Weighting weighting = uniform(ring(6, 1), Grouping::edges);
  const DrawnTrials::Source source{[&](int index) { return index == 0 ? diverged : sound; }, 2, 1};
  DrawnTrials trials(weighting.groups, weighting.weights, source, 2, {}, context, {});
  trials.set_parameters(1, 0.5);
  const auto runs = trials.run_all({}, {});
  CHECK((!runs[0].converged && runs[1].converged));
}

TEST_CASE("the curvature comes from the data, and an alpha of 0 names the ridge", "[admm]") {
  const std::vector<Samples> nodes{{{2, 0, 0, 1}, {1, -1}}, {{1, 0}, {1}}};
  const Curvature squares = least_squares(nodes, 2, 0.5).curvature.value_or(Curvature());
  CHECK(squares.alphas() == Vector{1.5, 0.5});
  CHECK(squares.betas() == Vector{4.5, 1.5});
  CHECK(logistic_regression(nodes, 2, 0.5).curvature.value_or(Curvature()).betas() ==
        Vector{1.5, 0.75});
  CHECK_THROWS_WITH(least_squares(nodes, 2, 0),
                    mentions("alpha is 0 at node 1") && mentions("ridge"));
  CHECK_THROWS_WITH(logistic_regression(nodes, 2, 0), mentions("alpha is 0") && mentions("ridge"));
}

}  // namespace edgetune::tests
