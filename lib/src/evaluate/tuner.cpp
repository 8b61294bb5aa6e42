#include "evaluate/tuner.hpp"

#include <algorithm>

#include "evaluate/worst_case.hpp"
#include "support/golden_section.hpp"
#include "support/optimizer.hpp"

namespace edgetune::detail {
namespace {

class Tuner {
 public:
  Tuner(Trials& trials, int evaluations, const TuningTask& task, Parameters& best)
      : trials_(trials), most_evaluations_(evaluations), task_(task), best_(best) {}

  void run() {
    best_ = {task_.gamma.value_or(best_.gamma), task_.theta.value_or(best_.theta)};
    if (task_.gamma && task_.theta) return;
    score(best_.gamma, best_.theta);
    if (task_.gamma) return search_theta(is_hopeless() ? 2 : 14);
    search_gamma(task_.theta ? 12 : 4);
    if (!task_.theta && !is_hopeless() && remaining() >= 8) search_both();
  }

 private:
  int remaining() const { return most_evaluations_ - evaluations_; }
  bool is_hopeless() const { return best_.iterations > 3.0 * task_.limits.iterations; }

  /// A run that falls behind the best is cut short, and its count extrapolated.
  double score(double gamma, double theta) {
    trials_.context.advance(static_cast<double>(evaluations_++) / most_evaluations_);
    if (gamma < task_.gammas.first || gamma > task_.gammas.second) return infinity;
    RunLimits limits = task_.limits;
    const double allowance =
        task_.patience.value_or(trials_.size > 2 ? 1.5 : 1.05) * best_.iterations + 5;
    limits.iterations = static_cast<int>(std::min<double>(limits.iterations, allowance));
    const double count = mean_arrival(trials_, gamma, theta, limits).smooth_iterations;
    if (count < best_.iterations) best_ = {gamma, theta, count};
    return count;
  }

  double score_at_log_odds(double gamma, double odds) { return score(gamma, from_log_odds(odds)); }

  /// Walks downhill with growing strides until the minimum is bracketed, then narrows it.
  void search_gamma(int narrowing) {
    const auto along = [&](double log_gamma) { return score(std::exp(log_gamma), best_.theta); };
    const double first_stride = most_evaluations_ < 8 ? 0.1 : 0.3;
    Minimum inside{std::log(best_.gamma), best_.iterations};
    double behind = inside.at - first_stride;
    double ahead = inside.at + first_stride;
    for (bool first = true; remaining() > 0; first = false) {
      const double value = along(ahead);
      if (value < inside.value) {
        behind = std::exchange(inside, {ahead, value}).at;
        ahead += 1.6 * (ahead - behind);
      } else if (first) {
        std::swap(behind, ahead);
      } else {
        break;
      }
    }
    if (remaining() < narrowing + 8) narrowing = remaining();
    golden_section(along, std::min(behind, ahead), inside, std::max(behind, ahead), narrowing);
  }

  void search_theta(int narrowing) {
    golden_section([&](double odds) { return score_at_log_odds(best_.gamma, odds); },
                   log_odds(lowest_theta), log_odds(highest_theta),
                   std::min(remaining(), narrowing));
  }

  void search_both() {
    const Vector lower{std::log(best_.gamma) - 5, log_odds(lowest_theta)};
    const Vector upper{std::log(best_.gamma) + 5, log_odds(highest_theta)};
    Vector x{std::log(best_.gamma), std::clamp(log_odds(best_.theta), lower[1], upper[1])};
    const auto loss = [&](std::span<const double> at, std::span<double> /*gradient*/) {
      return score_at_log_odds(std::exp(at[0]), at[1]);
    };
    search_simplex(loss, x, {lower, upper, {0.1, 0.5}, remaining(), 0.01});
  }

  Trials& trials_;
  int most_evaluations_;
  const TuningTask& task_;
  Parameters& best_;
  int evaluations_ = 0;
};

}  // namespace

Sampling tuning_effort(const Topology& topology, const Conditions& conditions) {
  // A hard case takes about the root of the range's width times as long as a typical problem.
  const double length = conditions.worst_case ? std::sqrt(width_of(conditions.curvature)) : 1;
  return sampling_for(topology, length * conditions.iteration_cost());
}

void tune(Trials& trials, int evaluations, const TuningTask& task, Parameters& best) {
  Tuner(trials, evaluations, task, best).run();
}

void tune(const DesignSpace& space, const Vector& weights, const Conditions& conditions,
          const TuningTask& task, Parameters& best) {
  const Sampling plan = tuning_effort(space.topology, conditions);
  const auto tune_on = [&](std::span<const Curvature> cases) {
    const AveragingDraws problems{cases, std::max(1, plan.problems / count(cases)),
                                  space.topology.context.random(Stream::tuning)};
    tune(*averaging_trials(space, weights, problems, conditions.loss), plan.trials, task, best);
  };
  if (!conditions.worst_case) return tune_on(conditions.typical());

  std::vector<Curvature> cases =
      known_cases(Laplacian(space.topology, weights), conditions.curvature);
  tune_on(cases);
  if (plan.is_costly() || best.iterations > task.limits.iterations) return;
  const WorstCase worst = find_worst_case(space, conditions, {weights, best}, Stream::tuning);
  if (std::ranges::count(cases, worst.curvature) > 0) return;
  cases.push_back(worst.curvature);
  tune_on(cases);
}

}  // namespace edgetune::detail
