#include "rate/exact.hpp"

#include <algorithm>

#include "admm/averaging_iteration.hpp"
#include "dense/decompositions.hpp"

namespace edgetune::detail {

double exact_gap(const Laplacian& penalties, const Vector& q, double theta) {
  const int n = count(q);
  Block identity = penalties.topology().block(n);
  Block laplacian = identity;
  for (int i = 0; i < n; ++i) identity[i][i] = 1;
  penalties.apply(identity, laplacian);

  Block companion(2 * n, 2 * n);
  for (int i = 0; i < n; ++i) {
    const double mass = q[i] + penalties.degrees()[i];
    for (int j = 0; j < n; ++j) {
      companion[i][j] = -(2 * laplacian[i][j] + (i == j ? q[i] : 0)) / mass;
      companion[i][n + j] = -laplacian[i][j] / mass;
    }
    companion[n + i][i] = 1;
  }
  auto roots = general_eigenvalues(companion);
  roots.erase(std::ranges::min_element(roots, {}, [](const auto& s) { return std::abs(s); }));
  double gap = 1;
  for (const auto& s : roots) gap = std::min(gap, 1 - std::abs(1.0 + 2 * theta * s));
  return gap;
}

double estimated_gap(const Laplacian& penalties, const Vector& q, double theta) {
  constexpr double affordable_work = 1e10;
  constexpr double ample_decay = 600;  // The error must stay within the range of a double.
  constexpr double least_decay = 20;
  constexpr int patience = 10'000;
  const Topology& topology = penalties.topology();
  AveragingProblem problem =
      AveragingProblem::draw(topology, {}, topology.context.random(Stream::start_vectors));
  problem.q = q;
  AveragingIteration<PreciseRow> iteration(penalties, theta, problem);

  Vector decay{0};  // Minus the logarithm of the error, after each step.
  const double most_steps = affordable_work / (topology.entries() + 4.0 * topology.vertices);
  while (count(decay) < most_steps && decay.back() < ample_decay) {
    topology.context.advance(std::max(count(decay) / most_steps, decay.back() / ample_decay));
    const double error = iteration.step();
    if (error == 0) return 1;
    decay.push_back(-std::log(error));
    // Where the later half of a long run promises too little, the rest would only take time.
    const int steps = count(decay);
    if (steps % patience == 0 &&
        (decay.back() - decay[steps / 2]) * most_steps < least_decay * steps / 8)
      return not_a_number;
  }
  // The last two quarters of the run are compared by their means, which evens out oscillations.
  const int quarter = std::max(1, count(decay) / 4);
  const auto late = std::span(decay).last(std::size_t{2} * quarter);
  const double per_quarter = mean(late.last(quarter)) - mean(late.first(quarter));
  return 4 * per_quarter < least_decay ? not_a_number : -std::expm1(-per_quarter / quarter);
}

}  // namespace edgetune::detail
