#include "evaluate/tuner.hpp"

#include <algorithm>

#include "support/optimizer.hpp"
#include "evaluate/worst_case.hpp"
#include "spectral/solver.hpp"
#include "support/golden_section.hpp"

namespace edgetune::detail {
namespace {

using effort::highest_theta;
using effort::lowest_theta;

/// Before a run reaches its tolerance, the slowest mode gains from swinging a little.
constexpr double past_critical = 1.17;

Vector degrees_of(const Laplacian& laplacian) {
  return {laplacian.degrees().begin(), laplacian.degrees().end()};
}

Shape slowest_column(const Laplacian& laplacian, const Vector& mass, Block shapes) {
  Block image = shapes;
  center_columns(shapes, mass);
  laplacian.apply(shapes, image);
  const Vector energies = column_products(shapes, image);
  scale_rows(shapes, mass, image);
  const Vector masses = column_products(shapes, image);
  Shape slowest{Vector(mass.size()), infinity};
  for (int c = 0; c < shapes.cols(); ++c) {
    if (!(energies[c] > 0 && energies[c] / masses[c] < slowest.quotient)) continue;
    slowest.quotient = energies[c] / masses[c];
    for (int i = 0; i < count(mass); ++i) slowest.values[i] = shapes[i][c];
  }
  return slowest;
}

/// The two ends of the range are about equally slow at their geometric mean.
Parameters guess_from(const Laplacian& laplacian, const Conditions& conditions,
                      const Shape& slowest) {
  const Curvature& range = conditions.curvature;
  const Vector curvatures = conditions.worst_case
                                ? laplacian.topology().in_vertex_order([&](int i) {
                                    return std::sqrt(range.alpha(i) * range.beta(i));
                                  })
                                : typical_curvatures(laplacian.topology(), range);
  const double frequency = std::sqrt(std::min(1.0, slowest.quotient));
  return {past_critical * mean(curvatures) / (2 * laplacian.mean_degree() * frequency),
          conditions.theta.value_or(
              std::clamp(1 / (1 + 0.7 * frequency + conditions.loss), 0.75, highest_theta))};
}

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
  bool is_hopeless() const { return best_.count > 3.0 * task_.limits.iterations; }

  /// A run that falls behind the best is cut short, and its count extrapolated.
  double score(double gamma, double theta) {
    trials_.context.advance(static_cast<double>(evaluations_++) / most_evaluations_);
    if (gamma < task_.gammas.first || gamma > task_.gammas.second) return infinity;
    RunLimits limits = task_.limits;
    const double allowance =
        task_.patience.value_or(trials_.size > 2 ? 1.5 : 1.05) * best_.count + 5;
    limits.iterations = static_cast<int>(std::min<double>(limits.iterations, allowance));
    const double count = mean_arrival(trials_, gamma, theta, limits).smooth_count;
    if (count < best_.count) best_ = {gamma, theta, count};
    return count;
  }

  double score_at_log_odds(double gamma, double odds) { return score(gamma, from_log_odds(odds)); }

  /// Walks downhill with growing strides until the minimum is bracketed, then narrows it.
  void search_gamma(int narrowing) {
    const auto along = [&](double log_gamma) { return score(std::exp(log_gamma), best_.theta); };
    const double first_stride = most_evaluations_ < 8 ? 0.1 : 0.3;
    Minimum inside{std::log(best_.gamma), best_.count};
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

Shape slowest_shape(const Laplacian& laplacian, const Vector& mass) {
  const Topology& topology = laplacian.topology();
  Solver solver(laplacian);
  Block shapes = topology.block(4);
  Block forces = shapes;
  Random random = topology.context.random(Stream::start_vectors);
  fill_randomly(shapes, random);
  const Vector shares =
      scaled(mass, laplacian.mean_degree() / mean(mass));  // Keeps the powers in range.
  for (int step = 0; step < 6; ++step) {
    center_columns(shapes, shares);
    scale_rows(shapes, shares, forces);
    solver.solve(forces, shapes, 0.1);
  }
  return slowest_column(laplacian, mass, std::move(shapes));
}

Parameters first_guess(const Laplacian& laplacian, const Conditions& conditions) {
  return guess_from(laplacian, conditions, slowest_shape(laplacian, degrees_of(laplacian)));
}

Parameters rough_guess(const Laplacian& laplacian, const Conditions& conditions) {
  Block distance = laplacian.topology().block(1);
  std::ranges::copy(laplacian.topology().depth, distance[0]);
  return guess_from(laplacian, conditions,
                    slowest_column(laplacian, degrees_of(laplacian), std::move(distance)));
}

effort::Tuning tuning_effort(const Topology& topology, const Conditions& conditions) {
  // A hard case takes about the root of the range's width times as long as a typical problem.
  const double length = conditions.worst_case ? std::sqrt(width_of(conditions.curvature)) : 1;
  return effort::for_tuning(topology, length * conditions.iteration_cost());
}

void tune(Trials& trials, int evaluations, const TuningTask& task, Parameters& best) {
  Tuner(trials, evaluations, task, best).run();
}

void tune(const DesignSpace& space, const Vector& weights, const Conditions& conditions,
          const TuningTask& task, Parameters& best) {
  const effort::Tuning plan = tuning_effort(space.topology, conditions);
  const auto tune_on = [&](std::span<const Curvature> cases) {
    const AveragingDraws problems{cases, std::max(1, plan.problems / count(cases)),
                                  space.topology.context.random(Stream::tuning)};
    tune(*averaging_trials(space, weights, problems, conditions.loss), plan.trials, task, best);
  };
  if (!conditions.worst_case) return tune_on(conditions.typical());

  std::vector<Curvature> cases =
      known_cases(Laplacian(space.topology, weights), conditions.curvature);
  tune_on(cases);
  if (plan.is_costly() || best.count > task.limits.iterations) return;
  const WorstCase worst = find_worst_case(space, conditions, {weights, best}, Stream::tuning);
  if (std::ranges::count(cases, worst.curvature) > 0) return;
  cases.push_back(worst.curvature);
  tune_on(cases);
}

}  // namespace edgetune::detail
