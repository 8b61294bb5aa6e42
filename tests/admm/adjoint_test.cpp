#include "admm/adjoint.hpp"

#include "admm/averaging_adjoint.hpp"
#include "helpers/fixtures.hpp"
#include "problem/builtin.hpp"
#include "problem/instance_maker.hpp"
#include "problem/problem_weights.hpp"
#include "problem/warm_starter.hpp"

namespace edgetune::tests {
namespace {

/// The weights, a diagonal, the upper triangle of a matrix, and theta.
struct Point {
  Point(const Vector& x, int weights)
      : penalties{{x.begin(), x.begin() + weights}}, theta(x.back()) {
    const double* m = &x[weights];
    penalties.metrics = {{m[0], m[1]}, {m[2], m[3], m[3], m[4]}};
  }

  Penalties penalties;
  double theta;
};

double adjoint_error(const ConsensusProblem& problem, bool by_residuals, int iterations,
                     double loss = 0) {
  const ProblemData& data = ProblemData::of(problem);
  const BoundWeights bound = bind(data, make_weights(problem, Heuristic::uniform));
  REQUIRE(bound.sharing.slot_begin == std::vector{0, 2, 4});
  Context context;
  InstanceMaker maker(data, context);
  const auto instance = std::const_pointer_cast<Instance>(maker.given({0}, 1e-6)[0]);
  REQUIRE(instance->solution.has_value() != data.is_black_box());
  if (by_residuals) instance->solution.reset();
  const int weights = count(bound.penalties.weights);
  const auto evaluate = [&](const Vector& x) {
    const Point at(x, weights);
    const Losses losses(LossRates(loss), bound.sharing.groups, Random(1));
    return differentiate_run({bound.sharing, at.penalties, 1.5, at.theta, losses}, *instance,
                             {0, iterations}, context);
  };
  const Vector x{1, 2, 0.7, 1.3, 0.8, 3, 0.5, 2, 0.4, 1, 0.7};
  const PenaltyGradient found = evaluate(x);
  Vector gradient = found.by_log_weight;
  for (int k = 0; k < weights; ++k) gradient[k] /= x[k];
  const Vector& m = found.by_metric[1];
  gradient.insert(gradient.end(), {found.by_metric[0][0], found.by_metric[0][1], m[0], m[1] + m[2],
                                   m[3], found.by_theta});
  return gradient_error([&](const Vector& at) { return evaluate(at).loss; }, x, gradient);
}

const std::vector<NodeVariables> holders{
    {"a", {"p", "q", "own"}}, {"b", {"p", "q", "r", "s"}}, {"c", {"p", "q", "r", "s"}}};

}  // namespace

TEST_CASE("the general adjoint equals finite differences", "[admm]") {
  const SparseMatrix chain{{0, 0, 1, 1, 2}, {0, 1, 1, 2, 2}, {2, 1, 3, -1, 1}};
  const SparseMatrix diagonal{{0, 1, 2, 3}, {0, 1, 2, 3}, {1, 0.2, 4, 0.5}};
  const SparseMatrix sums{{0, 0, 1, 1}, {0, 2, 1, 3}, {1, 1, 1, -1}};
  const auto quadratics = ConsensusProblem::from_quadratics(
      {{"a", holders[0].variables, chain, {1, -2, 3}},
       {"b", holders[1].variables, diagonal, {-3, 1, -4, 2}, sums, {-infinity, -9}, {0.5, 9}},
       {"c", holders[2].variables, diagonal, {0, -1, -2, 1}}});
  CHECK(adjoint_error(quadratics, false, 14) < 1e-6);
  CHECK(adjoint_error(quadratics, false, 14, 0.3) < 1e-6);
  CHECK(adjoint_error(quadratics, true, 40) < 1e-4);  // It takes the residuals' scales as constant.

  // f(x) = sum cosh(x_c - node - c) by Jacobi sweeps, which is no quadratic.
  const auto black_box =
      ConsensusProblem::from_solver(holders, [](const LocalStep& step, std::span<double> x) {
        const std::size_t size = x.size();
        for (int sweep = 0; sweep < 100; ++sweep) {
          for (std::size_t c = 0; c < size; ++c) {
            const double off = x[c] - 0.3 * (step.node + static_cast<double>(c));
            const double slope =
                std::sinh(off) + dot(step.penalty.subspan(c * size, size), x) + step.linear[c];
            x[c] -= slope / (std::cosh(off) + step.penalty[c * size + c]);
          }
        }
      });
  CHECK(adjoint_error(black_box, true, 70) < 1e-3);
}

TEST_CASE("the adjoint knows the solve in a coordinator's mean, and a warm start", "[admm]") {
  const SparseMatrix coupled{{0, 0, 1}, {0, 1, 1}, {2, 1, 3}};
  const auto problem = ConsensusProblem::from_quadratics(
      {{"a", {"s", "t"}, coupled, {1, -2}},
       {"b", {"u", "t"}, coupled, {-3, 1}, {{0, 0}, {0, 1}, {1, 1}}, {}, {0.5}},
       {"c", {"s", "u"}, coupled, {0, -1}}});
  const ProblemData& data = ProblemData::of(problem);
  const BoundWeights bound = bind(data, {.groups = {3, {0, 3}, {0, 1, 2}, {Groups::no_center}},
                                         .weights = {1, 1, 1},
                                         .shared = {{{"s", "t", "u"}}},
                                         .by_member = {{{"s", "t"}}, {{"u", "t"}}, {{"s", "u"}}}});
  Context context;
  InstanceMaker maker(data, context);
  auto instance = maker.given({0}, 1e-6)[0];
  if (GENERATE(false, true))
    instance = starting_at({{1, 2, 3, 2, 1, 3}, {1, -2, 0.5, 2, -1, -0.5}}, instance);
  const Losses losses(LossRates(GENERATE(0.0, 0.4)), bound.sharing.groups, Random(2));
  const auto evaluate = [&](const Vector& x) {
    const Penalties at{{x[0], x[1], x[2]},
                       {{x[3], x[4], x[4], x[5]}, {x[6], x[7]}, {x[8], x[9], x[9], x[10]}},
                       true};
    return differentiate_run({bound.sharing, at, 1.5, 0.7, losses}, *instance, {0, 12}, context);
  };
  const Vector x{1, 2, 0.7, 1.3, 0.8, 3, 0.5, 2, 1, -0.4, 0.7};
  const PenaltyGradient found = evaluate(x);
  Vector gradient = found.by_log_weight;
  for (int k = 0; k < 3; ++k) gradient[k] /= x[k];
  const auto& m = found.by_metric;
  gradient.insert(gradient.end(), {m[0][0], m[0][1] + m[0][2], m[0][3], m[1][0], m[1][1], m[2][0],
                                   m[2][1] + m[2][2], m[2][3]});
  CHECK(gradient_error([&](const Vector& at) { return evaluate(at).loss; }, x, gradient) < 1e-6);
}

TEST_CASE("the fused adjoint equals the general one", "[admm]") {
  Random random(4);
  const int nodes = 12;
  const Weighting weighting =
      random_weights(random_network(nodes, 6, random), Grouping::greedy, 1, random);
  Rig rig(weighting);
  const auto drawn = AveragingProblem::draw(rig.topology, {}, random);
  const Problem problem = drawn.in_user_order(rig.topology);
  const ProblemData data = problem_data(problem, Metric::scalar);
  const BoundWeights bound = bind(data, weighting);

  // The later half of two iterations is the second, where the fused loss has its one term.
  const PenaltyGradient general =
      differentiate_run({bound.sharing, bound.penalties, 1, 0.8},
                        *black_box_instance(data.holdings, data.black_box, 0), {0, 2}, rig.context);
  AveragingAdjoint<PreciseRow> adjoint(rig.laplacian, {{1e-30, 1}}, 2);
  const LossGradient fused = adjoint.differentiate(drawn, 0.8);
  CHECK(fused.loss == near(general.loss));
  CHECK(fused.by_theta == near(general.by_theta));
  for (int k = 0; k < count(weighting.weights); ++k) {
    CHECK(weighting.weights[k] * fused.by_penalty[k] == near(general.by_log_weight[k], 1e-6));
  }
}

}  // namespace edgetune::tests
