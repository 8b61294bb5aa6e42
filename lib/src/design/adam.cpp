#include "design/adam.hpp"

#include <algorithm>

namespace edgetune::detail {
namespace {

constexpr double memory = 0.95;

}  // namespace

void descend_by_adam(Refinable& point, const AdamPlan& plan, Context& context) {
  Vector mean;
  Vector mean_square;
  for (int step = 0; step < plan.steps; ++step) {
    const double progress = static_cast<double>(step) / plan.steps;
    context.advance(progress);
    Vector direction = point.gradient(step);
    if (direction.empty()) return;
    mean.resize(direction.size());
    mean_square.resize(direction.size());
    const double mean_weight = 1 - std::pow(plan.momentum, step + 1);
    const double square_weight = 1 - std::pow(memory, step + 1);
    for (int k = 0; k < count(direction); ++k) {
      mean[k] += (1 - plan.momentum) * (direction[k] - mean[k]);
      mean_square[k] += (1 - memory) * (square(direction[k]) - mean_square[k]);
    }
    const double floor =
        1e-12 + plan.negligible * std::sqrt(detail::mean(mean_square) / square_weight);
    for (int k = 0; k < count(direction); ++k) {
      direction[k] = mean[k] / mean_weight / (std::sqrt(mean_square[k] / square_weight) + floor);
    }
    const double warm_up = std::min(1.0, (step + 1) / plan.warm_up_steps);
    point.move(direction, plan.first_rate * warm_up * (1 - progress));
    if ((step + 1) * plan.checkpoints % plan.steps < plan.checkpoints) point.keep_if_better();
  }
}

}  // namespace edgetune::detail
