#include "verify/runs.hpp"

#include <algorithm>

#include "evaluate/tuner.hpp"

namespace edgetune::detail {
namespace {

constexpr int curve_points = 200;
constexpr int most_runs = 100'000;

/// Interpolated between the order statistics of `sorted`.
double percentile(const Vector& sorted, double share) {
  const double place = share * (count(sorted) - 1);
  const int below = static_cast<int>(place);
  return std::lerp(sorted[below], sorted[std::min(below + 1, count(sorted) - 1)], place - below);
}

}  // namespace

std::vector<CurvePoint> curve_of(const std::vector<Vector>& errors, int length) {
  std::vector<CurvePoint> curve;
  Vector sorted(errors.size());
  for (int iteration = 1;;
       iteration = std::min(length, iteration + 1 + iteration / curve_points * 2)) {
    for (int run = 0; run < count(errors); ++run) {
      sorted[run] = errors[run][std::min(iteration, count(errors[run])) - 1];
    }
    std::ranges::sort(sorted);
    curve.push_back(
        {iteration, percentile(sorted, 0.05), percentile(sorted, 0.5), percentile(sorted, 0.95)});
    if (iteration == length) return curve;
  }
}

bool run_within(Context& context, double seconds, FunctionRef<void()> design) {
  bool has_ended = true;
  context.allow_until(context.elapsed() + seconds);
  try {
    design();
  } catch (const Cancelled&) {
    has_ended = false;
  }
  if (context.interrupted()) throw Cancelled();
  context.allow_until(infinity);
  return has_ended;
}

int limit_after(const Contender& first) {
  constexpr int least_limit = 2000;
  return first.arrived ? std::max(least_limit, static_cast<int>(4 * first.iterations))
                       : first.max_iterations;
}

std::string distinct_grouping(std::string_view name, const Race& race) {
  std::string distinct(name);
  for (int number = 2; std::ranges::count(race.contenders, distinct, &Contender::grouping) > 0;
       ++number) {
    distinct = fmt::format("{} {}", name, number);
  }
  return distinct;
}

void validate_race(const VerifyOptions& options) {
  validate_goal(options.theta, options.tolerance, options.loss, options.time_limit);
  if (options.runs < 1 || options.runs > most_runs)
    refuse("runs must lie between 1 and {}, not {}", most_runs, options.runs);
  if (options.max_iterations < 0)
    refuse("max_iterations must be 0 or more, not {}", options.max_iterations);
}

void record_runs(Trials& trials, Traffic traffic, RunLimits limits, Contender& contender) {
  trials.set_parameters(contender.gamma, contender.theta);
  std::vector<Vector> errors(trials.size);
  std::vector<Arrival> arrivals(trials.size);
  trials.for_each([&](int run) {
    trials.context.advance(static_cast<double>(run) / trials.size);
    arrivals[run] = run_to_tolerance(trials, run, limits, &errors[run]);
  });
  Vector counts;
  for (const Arrival& arrival : arrivals) counts.push_back(arrival.iterations);
  std::ranges::sort(counts);
  contender.curve = curve_of(errors, static_cast<int>(counts.back()));
  contender.max_iterations = limits.iterations;
  contender.arrived = std::ranges::all_of(arrivals, &Arrival::arrived);
  if (!contender.arrived) return;
  contender.iterations = mean(counts);
  contender.iterations_p5 = percentile(counts, 0.05);
  contender.iterations_p95 = percentile(counts, 0.95);
  contender.worst_iterations = counts.back();
  contender.rounds = traffic.rounds * contender.iterations;
  contender.messages = traffic.messages * contender.iterations;
}

}  // namespace edgetune::detail
