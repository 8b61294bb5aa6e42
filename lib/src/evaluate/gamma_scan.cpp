#include "evaluate/gamma_scan.hpp"

#include <algorithm>

#include "support/budget.hpp"

namespace edgetune::detail {
namespace {

constexpr double reach = 100;  // From a scanned gamma, beyond which a search has lost its way.
constexpr int first_run = 50;
constexpr int lengthening = 3;  // From one round to the next, which keeps half of the values.

/// The geometric mean, over the copies, of the cost's size over the square of the copy's.
double scale_from_data(const Method& method, const Instances& instances) {
  const Sharing& sharing = method.sharing;
  Vector logs;
  for (const auto& instance : instances) {
    for (int k = 0; k < count(sharing.group_of); ++k) {
      const auto copies = slice(sharing.copy, sharing.entry_begin, k);
      for (int c = 0; c < count(copies); ++c) {
        const double penalty =
            method.penalties.weights[k] *
            diagonal_entry(method.penalties.metric(sharing.group_of[k]), count(copies), c);
        logs.push_back(std::log(instance->cost_size / penalty) -
                       2 * std::log(instance->sizes[copies[c]]));
      }
    }
  }
  return std::exp(mean(logs));
}

/// For a black box: the gamma at which the multipliers, over x, equal gamma. Nothing where either
/// vanishes in every instance, as when the nodes already agree.
std::optional<double> scale_from_multipliers(Method method, const Instances& instances,
                                             Context& context) {
  constexpr int most_rounds = 8;
  constexpr int iterations_per_round = 15;
  constexpr double longest_stride = 1e3;
  method.gamma = 1;
  for (int round = 0; round < most_rounds; ++round) {
    double natural = 0;
    for (const auto& instance : instances) {
      try {
        Whadmm whadmm(method, *instance, context);
        for (int t = 0; t < iterations_per_round; ++t) {
          context.poll();
          whadmm.iterate();
        }
        natural = std::fmax(natural, natural_penalty(whadmm));
      } catch (const FailedStep&) {
        return std::nullopt;
      }
    }
    const double factor = std::clamp(natural / method.gamma, 1 / longest_stride, longest_stride);
    if (factor > 0.25 && factor < 4) return natural;
    method.gamma *= factor;
  }
  return std::nullopt;
}

/// A run that has not arrived may owe its error to a fast start or to a steady pace, so its count
/// is projected from both.
double scan_iterations(const Trials& trials, int problem, RunLimits limits) {
  Vector errors;
  const Arrival arrival = run_to_tolerance(trials, problem, limits, &errors);
  if (arrival.arrived || count(errors) < limits.iterations) return arrival.smooth_iterations;
  const auto peak_before = [&](int end) {
    return largest_entry(ConstSpan(errors).first(end).last(count(errors) / 4));
  };
  const double last = peak_before(count(errors));
  const double by_mean = projected_iterations(count(errors), last, limits.tolerance);
  const double decay = std::max(std::log(peak_before(count(errors) / 2) / last), 1e-3);
  return std::sqrt(by_mean * count(errors) * (1 + std::log(last / limits.tolerance) / (2 * decay)));
}

}  // namespace

double guess_gamma(const Method& method, const Instances& instances, int longest_run,
                   Context& context) {
  constexpr double doubt_per_decade = 0.05;
  Instances scanned;
  for (const int k : spread_over(count(instances),
                                 std::min(count(instances), scanned_instances(instances[0]->work))))
    scanned.push_back(instances[k]);
  const bool has_data = instances[0]->cost_size > 0;
  const std::optional<double> scale = has_data ? scale_from_data(method, instances)
                                               : scale_from_multipliers(method, scanned, context);
  const int decades = scale && !has_data ? 3 : 5;

  std::vector<std::pair<double, double>> counts_at;  // Each with its power of 10.
  for (int power = -decades; power <= decades; ++power) counts_at.emplace_back(0, power);
  InstanceTrials trials(method, scanned, context);
  const auto gamma_at = [&](double power) { return scale.value_or(1) * std::pow(10, power); };
  for (int length = first_run; counts_at.size() > 1; length *= lengthening) {
    RunLimits limits{method.tolerances.relative, std::min(length, longest_run)};
    for (auto& [total, power] : counts_at) {
      trials.set_parameters(gamma_at(power), method.theta);
      Vector counts(trials.size);
      trials.for_each([&](int run) { counts[run] = scan_iterations(trials, run, limits); });
      total = sum(counts) * (1 + doubt_per_decade * std::abs(power));
      // A run that takes longer than all of these together cannot be among the best.
      limits.iterations = static_cast<int>(std::min<double>(limits.iterations, total + first_run));
    }
    std::ranges::sort(counts_at);
    counts_at.resize((counts_at.size() + 1) / 2);
  }
  return gamma_at(counts_at[0].second);
}

void tune_affordably(Trials& trials, const TuningTask& task, Parameters& best) {
  const MeanArrival first = mean_arrival(trials, task.gamma.value_or(best.gamma),
                                         task.theta.value_or(best.theta), task.limits);
  const int affordable = tuning_trials(trials.size * trials.work * first.iterations);
  TuningTask patient = task;
  patient.patience = 2.5;
  if (!task.gamma) patient.gammas = {best.gamma / reach, best.gamma * reach};
  if (task.gamma || task.theta) return tune(trials, affordable, patient, best);
  const int for_theta = 6;
  const int for_gamma = std::min(affordable - for_theta, 14);
  tune(trials, for_gamma, {std::nullopt, best.theta, task.limits, patient.patience, patient.gammas},
       best);
  tune(trials, for_theta, {best.gamma, std::nullopt, task.limits, patient.patience}, best);
  if (const int rest = affordable - for_gamma - for_theta; rest > 2)
    tune(trials, rest, patient, best);
}

}  // namespace edgetune::detail
