// A solver that is not ours: its own ADMM loop on its own Eigen vectors, with our penalties.
#include <Eigen/Core>
#include <edgetune/edgetune.hpp>

#include <cstdio>

namespace {

using Penalties = std::vector<std::vector<edgetune::Penalty>>;

/// Averages b_i = i with curvatures from 1 to 5, in the textbook form with one dual an incidence.
int iterations_with(const Penalties& penalties, int groups, double theta) {
  const int n = static_cast<int>(penalties.size());
  const Eigen::ArrayXd b = Eigen::ArrayXd::LinSpaced(n, 0, n - 1);
  const Eigen::ArrayXd q = 3 + 2 * (7 * b).sin();
  const double optimum = (q * b).sum() / q.sum();
  Eigen::ArrayXd x(n);
  Eigen::ArrayXd z = Eigen::ArrayXd::Zero(groups);
  Eigen::ArrayXXd dual = Eigen::ArrayXXd::Zero(n, groups);
  for (int iteration = 1;; ++iteration) {
    Eigen::ArrayXd sums = Eigen::ArrayXd::Zero(groups);
    Eigen::ArrayXd totals = sums;
    for (int i = 0; i < n; ++i) {
      double pull = q[i] * b[i];
      double stiffness = q[i];
      for (const auto& [j, penalty] : penalties[i]) {
        pull += penalty * z[j] - dual(i, j);
        stiffness += penalty;
      }
      x[i] = pull / stiffness;
      for (const auto& [j, penalty] : penalties[i]) {
        sums[j] += penalty * x[i];
        totals[j] += penalty;
      }
    }
    if ((x - optimum).abs().maxCoeff() < 1e-6 * optimum || iteration == 10'000) return iteration;
    const Eigen::ArrayXd means = sums / totals;
    z += 2 * theta * (means - z);
    for (int i = 0; i < n; ++i) {
      for (const auto& [j, penalty] : penalties[i])
        dual(i, j) += 2 * theta * penalty * (x[i] - means[j]);
    }
  }
}

bool errors_cross_the_boundary() {
  try {
    edgetune::Network::from_edges(2, {{0, 5}});
  } catch (const edgetune::InputError&) {
    return true;
  }
  return false;
}

}  // namespace

int main() {
  std::vector<edgetune::Edge> edges{{0, 20}, {20, 10}};
  for (int leaf = 1; leaf < 10; ++leaf) edges.insert(edges.end(), {{0, leaf}, {10, 10 + leaf}});
  const auto network = edgetune::Network::from_edges(21, edges);
  const auto iterations = [](const edgetune::Design& design) {
    return iterations_with(node_penalties(design.weighting()), design.groups.size(), design.theta);
  };
  const int ours = iterations(edgetune::design(network));
  const int uniform = iterations(
      edgetune::design(network, {.weights = make_weights(network, edgetune::Heuristic::uniform)}));
  std::printf("designed %d, uniform %d\n", ours, uniform);
  return ours < uniform && errors_cross_the_boundary() ? 0 : 1;
}
