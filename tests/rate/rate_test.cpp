#include <numbers>

#include "dense/decompositions.hpp"
#include "helpers/fixtures.hpp"
#include "rate/certificate.hpp"
#include "rate/exact.hpp"

namespace edgetune::tests {
namespace {

Curvature random_range(int nodes, Random& random) {
  Vector alpha;
  Vector beta;
  const double spread = random.uniform(0, 8);
  for (int node = 0; node < nodes; ++node) {
    alpha.push_back(random.uniform(0.2, 2));
    beta.push_back(alpha.back() * (1 + spread * random.uniform()));
  }
  return Curvature::per_node(alpha, beta);
}

/// Conditions (a) to (c), on dense matrices.
bool certifies(const Weighting& weighting, const Curvature& range, double gamma, double theta,
               double rho) {
  Block damping = dense_laplacian(weighting);
  Block stiffness = damping;
  const double sigma = (1 - rho) / (2 * theta);
  for (double& value : damping.values()) value *= 4 * theta * (1 - theta) * gamma;
  for (double& value : stiffness.values()) value *= (1 - 2 * sigma) * gamma;
  Vector degrees(damping.rows());
  for (int k = 0; k < count(weighting.weights); ++k)
    degrees[weighting.groups.members[k]] += gamma * weighting.weights[k];
  for (int i = 0; i < damping.rows(); ++i) {
    damping[i][i] += 2 * theta * range.alpha(i) - (1 - square(rho)) * (range.alpha(i) + degrees[i]);
    stiffness[i][i] += square(sigma) * degrees[i] - sigma * (1 - sigma) * range.beta(i);
  }
  return rho >= std::abs(2 * theta - 1) - 1e-15 &&
         symmetric_eigen(damping).values.back() >= -1e-12 &&
         symmetric_eigen(stiffness).values[damping.rows() - 2] >= -1e-12;
}

}  // namespace

TEST_CASE("the paper's Example 1", "[rate]") {
  const RateSummary rates = rate(uniform(Network::from_groups(5, {{0, 1}, {1, 2, 3, 4}})));
  CHECK(rates.lambda2 == near(0.3876275643));
  CHECK(rates.lambda_max == near(1.6123724357));
  CHECK(rates.paper_rate == near(0.9119641178));
  CHECK(rates.paper_gamma == near(5.1795023517));
  CHECK(rates.paper_rate_at_gamma == near(rates.paper_rate));
}

TEST_CASE("weights that come with the groups stay with their members", "[rate]") {
  const auto given = [](const Network& network) { return make_weights(network, Heuristic::given); };
  const Network mixed =
      Network::from_weighted_groups(5, {{4, 2, 1, 3}, {1, 0}}, {1, 4, 9, 16, 25, 36});
  CHECK(rate(given(mixed)).paper_rate == near(0.984969, 1e-6));
  // Each of the two is a pair of conductances in series. Added up first, they would give 4.
  const Network twice = Network::from_weighted_groups(2, {{0, 1}, {1, 0}}, {1, 3, 1, 3});
  CHECK(rate(given(twice)).lambda2 == near(3));
}

TEST_CASE("the paper's gap keeps its digits where the rate rounds to 1", "[rate]") {
  const Weighting pair = uniform(Network::from_edges(2, {{0, 1}}));
  const RateSummary rates = rate(pair, {.curvature = {1, 1}, .gamma = 1e20, .certify = false});
  CHECK(rates.paper_rate_at_gamma == 1);
  CHECK(1e20 * rates.paper_gap_at_gamma == near(1));
}

TEST_CASE("on a ring the paper's rate fails, and the certificate holds", "[rate]") {
  const auto [theta, paper, exact, certified] = GENERATE(
      std::tuple(0.5, 0.936385, 0.938200, 0.967670), std::tuple(0.9, 0.885492, 0.930200, 0.941006));
  const RateSummary rates = rate(uniform(ring(20, 2)), {.curvature = {1, 1}, .theta = theta});
  CHECK(rates.gamma == near(3.679868, 1e-6));
  CHECK(rates.paper_rate == near(paper, 1e-6));
  CHECK(rates.exact_rate == near(exact, 1e-6));
  CHECK(rates.certified_rate == near(certified, 1e-6));
}

TEST_CASE("exact rates with closed forms", "[rate]") {
  for (const double gamma : {0.3, 4.0}) {
    const RateSummary star =
        rate(uniform(star_graph(7), Grouping::greedy), {.curvature = {1, 1}, .gamma = gamma});
    CHECK(star.exact_rate == near(std::max(gamma, 1.0) / (1 + gamma), 1e-7));
  }
  for (const int nodes : {30, 400}) {
    const double angle = 2 * std::numbers::pi / nodes;
    const RateSummary cycle =
        rate(uniform(cycle_graph(nodes)), {.curvature = {1, 1}, .gamma = 0.5 / std::sin(angle)});
    CHECK(cycle.exact_rate_is_estimate == (nodes == 400));
    const double double_pole = 0.5 - 0.5 * std::cos(angle) / (1 + std::sin(angle));
    CHECK(cycle.global_gap <= double_pole);
    CHECK(cycle.global_gap > 0.97 * double_pole);
    CHECK(cycle.exact_gap == near(double_pole, nodes == 400 ? 5e-3 : 1e-5));
  }
}

TEST_CASE("the predicted rate is the simulated one", "[rate]") {
  Random random(1);
  for (int trial = 0; trial < 9; ++trial) {
    const Rig rig(random_weights(random_network(25, 10, random), Grouping(trial % 3), 1, random));
    const Vector q = random_range(25, random).betas();
    const double theta = random.uniform(0.3, 0.95);
    CHECK(estimated_gap(rig.laplacian, q, theta) == near(exact_gap(rig.laplacian, q, theta), 5e-3));
  }
}

TEST_CASE(
    "the certified rate is the least that its conditions allow, and never below the exact one",
    "[rate]") {
  Random random(2);
  for (int trial = 0; trial < 300; ++trial) {
    const int nodes = 2 + random.below(35);
    const Weighting weighting = random_weights(random_network(nodes, random.below(nodes), random),
                                               Grouping(trial % 3), trial % 4, random);
    const Curvature range = random_range(nodes, random);
    const double gamma = std::pow(10, random.uniform(-1.5, 2));
    const double theta = random.uniform(0.05, 0.99);
    Rig rig(weighting, trial % 2 == 0 ? SolverPath::direct : SolverPath::iterative);
    Solver solver(rig.laplacian);
    const double gap = Certificate(solver, range).gap(gamma, theta);
    CAPTURE(trial, nodes, gamma, theta, gap);
    CHECK(certifies(weighting, range, gamma, theta, 1 - gap));
    CHECK_FALSE(certifies(weighting, range, gamma, theta, 1 - 1.0001 * gap));

    rig.laplacian.set_weights(weighting.weights, gamma);
    for (const double share_high : {0.0, 0.5, 1.0}) {
      const Vector q = rig.topology.in_vertex_order(
          [&](int i) { return random.uniform() < share_high ? range.beta(i) : range.alpha(i); });
      CHECK(gap <= exact_gap(rig.laplacian, q, theta));
    }
  }
}

TEST_CASE("no gamma and theta on a grid certify more than the best", "[rate]") {
  Random random(3);
  for (int trial = 0; trial < 6; ++trial) {
    const Rig rig(random_weights(random_network(40, 15, random), Grouping(trial % 3), 2, random));
    Solver solver(rig.laplacian);
    Certificate certificate(solver, random_range(40, random));
    const Certified best = certificate.best();
    for (const double factor : {0.3, 0.9, 1.0, 1.1, 3.0}) {
      for (const double theta : {0.5, 0.7, 0.9, 0.97})
        CHECK(certificate.gap(factor * best.gamma, theta) <= 1.01 * best.gap);
    }
  }
}

TEST_CASE("the public gradients equal finite differences", "[rate]") {
  Random random(4);
  Weighting weighting = random_weights(random_network(20, 8, random), Grouping::greedy, 1, random);
  const Vector start = weighting.weights;
  const auto check = [&](const auto& evaluate) {
    const auto at = [&](const Vector& weights) {
      weighting.weights = weights;
      return evaluate();
    };
    CHECK(gradient_error([&](const Vector& x) { return at(x).value; }, start, at(start).gradient) <
          1e-5);
  };
  for (const Objective objective : {Objective::bound, Objective::ratio, Objective::connectivity}) {
    check([&] { return spectral_objective(weighting, objective); });
  }
  check([&] { return paper_rate(weighting, {.theta = 0.7}); });
  CHECK(paper_rate(weighting).value == near(rate(weighting).paper_rate));
}

TEST_CASE("a rate's input is checked", "[rate]") {
  Weighting weighting = uniform(path_graph(3));
  CHECK_THROWS_WITH(rate(weighting, {.theta = 1}), mentions("theta must lie in (0, 1), not 1"));
  CHECK_THROWS_WITH(rate(weighting, {.gamma = -2}), mentions("gamma must be positive"));
  CHECK_THROWS_WITH(rate(weighting, {.exact_curvatures = {1, 2}}),
                    mentions("2 entries for 3 nodes"));
  CHECK_THROWS_AS(rate(weighting, {.control = {.progress = [](const Progress&) { return false; }}}),
                  Cancelled);
  weighting.weights[2] = not_a_number;
  CHECK_THROWS_WITH(rate(weighting), mentions("weights[2]"));
}

}  // namespace edgetune::tests
