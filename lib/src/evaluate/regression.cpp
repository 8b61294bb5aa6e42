#include "evaluate/regression.hpp"

#include <algorithm>
#include <array>

#include "admm/drawn_trials.hpp"

namespace edgetune::detail {
namespace {

constexpr int dimension = 3;
constexpr int samples_per_node = 10;

}  // namespace

Regressions::Regressions(TestProblem kind, int node_count, double ridge, Random features)
    : kind_(kind), ridge_(ridge), nodes_(node_count) {
  for (Samples& samples : nodes_) {
    samples.features.resize(std::size_t{samples_per_node} * dimension);
    std::ranges::generate(samples.features, [&] { return features.normal(); });
  }
  curvature_ = draw(features).curvature.value_or(Curvature());
}

Problem Regressions::draw(Random random) const {
  std::array<double, dimension> model{};
  std::ranges::generate(model, [&] { return random.normal(); });
  std::vector<Samples> nodes = nodes_;
  for (Samples& samples : nodes) {
    for (auto row = samples.features.begin(); row != samples.features.end(); row += dimension) {
      const double noisy = std::inner_product(model.begin(), model.end(), row, random.normal());
      samples.targets.push_back(kind_ == TestProblem::logistic ? std::copysign(1.0, noisy) : noisy);
    }
  }
  if (kind_ == TestProblem::logistic)
    return logistic_regression(std::move(nodes), dimension, ridge_);
  return least_squares(nodes, dimension, ridge_);
}

Study Regressions::study(const DesignSpace& space, const Goal& goal, int race_runs) const {
  const double relative_cost = kind_ == TestProblem::logistic ? 200 : 10;
  const auto trials = [=, this](const Candidate& candidate, Stream stream, int size) {
    Context& context = space.topology.context;
    const DrawnTrials::Source source{[this, problems = context.random(stream)](int index) {
                                       return draw(problems.branch(index));
                                     },
                                     dimension, relative_cost * count(candidate.weights())};
    return std::make_unique<DrawnTrials>(
        space.groups, candidate.weights(), source, size,
        Losses(goal.loss, space.groups, context.random(Stream::losses)).branch(stream), context,
        candidate.adaptation);
  };
  return drawn_study(space, {goal, curvature_}, trials, relative_cost, race_runs);
}

}  // namespace edgetune::detail
