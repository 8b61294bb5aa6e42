#include "evaluate/gamma_scan.hpp"

#include <algorithm>

#include "admm/textbook_residuals.hpp"

namespace edgetune::detail {
namespace {

constexpr int first_run = 50;
constexpr int shortest_run = 8;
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
            method.penalties.weights[k] * diagonal_entry(method.metric(k), count(copies), c);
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
        const TextbookResiduals now(whadmm);
        natural = std::fmax(natural, now.multipliers / now.values);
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

Vector scan_iterations(Trials& trials, RunLimits limits) {
  std::vector<Vector> errors(trials.size);
  Vector each;
  for (const RunCount& run : trials.run_all(limits, errors)) {
    const Vector& own = errors[each.size()];
    const bool is_cut_short = !run.converged && count(own) >= limits.iterations;
    each.push_back(is_cut_short ? projected_iterations(own, limits.tolerance)
                                : run.smooth_iterations);
  }
  return each;
}

}  // namespace

std::optional<double> penalty_scale(const Method& method, const Instances& instances,
                                    Context& context) {
  if (instances[0]->cost_size > 0) return scale_from_data(method, instances);
  return scale_from_multipliers(method, instances, context);
}

bool agree_unaided(const Method& method, const Instances& instances, Context& context) {
  constexpr double negligible = 1e-5;
  InstanceTrials trials(method, instances, context);
  trials.set_parameters(negligible * scale_from_data(method, instances), 0.5);
  return std::ranges::all_of(indices(trials.size), [&](int run) {
    return run_to_tolerance(trials, run, {method.tolerances.relative, 2 * first_run}).converged;
  });
}

double scan_gamma(Trials& trials, Scan scan, double theta, RunLimits limits) {
  constexpr double doubt_per_step = 0.05;
  constexpr double clear_lead = 4;
  std::vector<std::pair<double, int>> ranking;  // The mean iterations at each power of the factor.
  for (int power = -scan.steps; power <= scan.steps; ++power) ranking.emplace_back(0, power);
  std::ranges::stable_sort(ranking, {}, [](const auto& entry) { return std::abs(entry.second); });
  const auto gamma_at = [&](int power) { return scan.centre * std::pow(scan.factor, power); };
  for (int length = first_run; ranking.size() > 1; length *= lengthening) {
    if (ranking[0].first > 0 && ranking[1].first > clear_lead * ranking[0].first) break;
    RunLimits until{limits.tolerance, std::min(length, limits.iterations), 0, limits.budget};
    for (auto& [iterations, power] : ranking) {
      trials.set_parameters(gamma_at(power), theta);
      const Vector each = scan_iterations(trials, until);
      iterations = trials.mean_of(each) * (1 + doubt_per_step * std::abs(power));
      // A run that takes far longer than the longest of these cannot be among the best.
      until.iterations = static_cast<int>(
          std::min<double>(until.iterations, 1.5 * std::ranges::max(each) + shortest_run));
    }
    std::ranges::sort(ranking);
    ranking.resize(limits.budget > 0 ? 1 : (ranking.size() + 1) / 2);
  }
  return gamma_at(ranking[0].second);
}

}  // namespace edgetune::detail
