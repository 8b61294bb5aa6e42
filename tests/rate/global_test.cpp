#include "rate/global.hpp"

#include <numbers>

#include "dense/decompositions.hpp"
#include "helpers/fixtures.hpp"
#include "rate/exact.hpp"

namespace edgetune::tests {
namespace {

struct RandomCase {
  RandomCase(int trial, double widest, Random& random)
      : nodes(2 + random.below(14)),
        weighting(random_weights(random_network(nodes, random.below(nodes), random),
                                 Grouping(trial % 3), trial % 4, random)),
        theta(random.uniform(0.1, 0.99)) {
    const double gamma = std::exp(random.uniform(-2, 3)) / mean(weighting.weights);
    weighting.weights = scaled(weighting.weights, gamma);
    for (int node = 0; node < nodes; ++node) {
      alpha.push_back(random.uniform(0.2, 2));
      beta.push_back(alpha.back() * std::pow(widest, random.uniform()));
    }
  }

  double gap() const {
    return global_gap(Rig(weighting).laplacian, Curvature::per_node(alpha, beta), theta, infinity);
  }

  double exact(const Vector& q) const {
    const Rig rig(weighting);
    return exact_gap(rig.laplacian, rig.topology.in_vertex_order([&](int i) { return q[i]; }),
                     theta);
  }

  /// The criterion as it is published, about the middle of each range: the least singular value
  /// of R^-1/2 (C + Z) R^-1/2 must exceed 1. A complex matrix is written as a real one.
  double least_on_circle(double gap, int angles) const {
    const Block laplacian = dense_laplacian(weighting);
    Vector degrees(nodes);
    for (int k = 0; k < count(weighting.weights); ++k)
      degrees[weighting.groups.members[k]] += weighting.weights[k];
    const Context context;
    double least = infinity;
    for (int a = 0; a <= angles; ++a) {
      const double angle = std::numbers::pi * std::pow(static_cast<double>(a) / angles, 3);
      const Complex s = (std::polar(1 - gap, angle) - 1.0) / (2 * theta);
      Block matrix(2 * nodes, 2 * nodes);
      for (int i = 0; i < nodes; ++i) {
        for (int j = 0; j < nodes; ++j) {
          Complex entry = (2.0 * s + 1.0) / (s * s + s) * laplacian[i][j];
          if (i == j) entry += (alpha[i] + beta[i]) / 2 + s / (s + 1.0) * degrees[i];
          entry /= std::sqrt((beta[i] - alpha[i]) * (beta[j] - alpha[j])) / 2;
          matrix[i][j] = matrix[nodes + i][nodes + j] = entry.real();
          matrix[nodes + i][j] = entry.imag();
          matrix[i][nodes + j] = -entry.imag();
        }
      }
      least = std::min(least, symmetric_eigen(gram(matrix, matrix, context)).values.back());
    }
    return std::sqrt(least);
  }

  int nodes;
  Weighting weighting;
  double theta;
  Vector alpha;
  Vector beta;
};

}  // namespace

TEST_CASE("with one curvature a node, the global rate is the exact one", "[rate]") {
  Random random(11);
  for (int trial = 0; trial < 60; ++trial) {
    const RandomCase c(trial, 1, random);
    const double exact = std::min(c.exact(c.alpha), 2 * std::min(c.theta, 1 - c.theta));
    const double gap = c.gap();
    CAPTURE(trial);
    CHECK(gap <= exact * (1 + 1e-7));
    CHECK(gap >= 0.975 * exact);
  }
}

TEST_CASE("the global rate passes the circle criterion, and barely", "[rate]") {
  Random random(12);
  for (int trial = 0; trial < 18; ++trial) {
    const RandomCase c(trial, std::array{3, 30}[trial % 2], random);
    const double gap = c.gap();
    CAPTURE(trial);
    CHECK(c.least_on_circle(gap, 200) > 1);
    const double wider = 1.03 * gap;
    CHECK((wider > 2 * std::min(c.theta, 1 - c.theta) || c.least_on_circle(wider, 200) < 1));
  }
}

TEST_CASE("no quadratic problem converges more slowly than the global rate", "[rate]") {
  Random random(13);
  for (int trial = 0; trial < 60; ++trial) {
    const RandomCase c(trial, std::array{1.01, 5.0, 1e4}[trial / 20], random);
    const double gap = c.gap();
    CAPTURE(trial);
    CHECK(std::min(c.exact(c.alpha), c.exact(c.beta)) >= gap);
    for (int draw = 0; draw < 6; ++draw) {
      Vector q = c.alpha;
      for (int i = 0; i < c.nodes; ++i) q[i] = random.sign() > 0 ? c.alpha[i] : c.beta[i];
      CHECK(c.exact(q) >= gap);
    }
  }
}

TEST_CASE("the global gap keeps its digits on a long ring", "[rate]") {
  // All modes are those of the ring, and the slowest is damped critically at this gamma.
  const double angle = 2 * std::numbers::pi / 3000;
  const Weighting pairs = uniform(cycle_graph(3000));
  const Rig rig(pairs);
  const auto gap_at = [&](double gamma, const Curvature& range) {
    return global_gap(Laplacian(rig.topology, pairs.weights, gamma), range, 0.5, infinity);
  };
  const double critical = 1 / (2 * std::sin(angle));
  CHECK(gap_at(critical, {1, 1}) ==
        near(0.5 - 0.5 * std::cos(angle) / (1 + std::sin(angle)), 0.025));
  // Far above it, the mean of all nodes is the slowest mode, at the least curvature.
  CHECK(gap_at(1e9, {1, 5}) == near(1 / (1 + 2e9), 0.025));
}

TEST_CASE("a global rate that would take too long is left out", "[rate][threads]") {
  const Rig rig(uniform(grid_graph(20)));
  CHECK(global_gap(rig.laplacian, {1, 5}, 0.5, 1e9) > 0);
  CHECK(std::isnan(global_gap(rig.laplacian, {1, 5}, 0.5, 1e5)));
  CHECK(std::isnan(global_gap(rig.laplacian, {1, 1e6}, 0.99, 1e8)));
}

}  // namespace edgetune::tests
