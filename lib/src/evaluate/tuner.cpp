#include "evaluate/tuner.hpp"

#include <algorithm>

#include "evaluate/plan.hpp"
#include "support/golden_section.hpp"
#include "support/optimizer.hpp"

namespace edgetune::detail {
namespace {

/// Past this multiple of the limit, no tuning will make a run arrive.
constexpr double hopeless = 3;

using Range = std::pair<double, double>;

struct TuningTask {
  std::optional<double> gamma{};  ///< These two are held fixed where they are given.
  std::optional<double> theta{};
  RunLimits limits{};
  int evaluations = 0;
};

class Tuner {
 public:
  /// `best` must be measured on these trials. A run is cut short at `patience` times the best mean,
  /// and gamma stays within `gammas`.
  Tuner(Trials& trials, const TuningTask& task, double patience, Range gammas, Measured& best)
      : trials_(trials), task_(task), patience_(patience), gammas_(gammas), best_(best) {}

  void run() {
    ++evaluations_;  // The start's.
    if (task_.gamma && task_.theta) return;
    if (task_.gamma) return search_theta(is_hopeless() ? 2 : 14);
    search_gamma(task_.theta ? 12 : 4);
    if (!task_.theta && !is_hopeless() && remaining() >= 8) search_both();
  }

 private:
  double gamma() const { return best_.parameters.gamma; }
  double theta() const { return best_.parameters.theta; }
  int remaining() const { return task_.evaluations - evaluations_; }
  bool is_hopeless() const { return best_.score() > hopeless * task_.limits.iterations; }

  /// A run that falls behind the best is cut short, and its count extrapolated.
  double score(double gamma, double theta) {
    trials_.context.advance(static_cast<double>(evaluations_++) / task_.evaluations);
    if (gamma < gammas_.first || gamma > gammas_.second) return infinity;
    RunLimits limits = task_.limits;
    const double allowance = patience_ * best_.score() + 5;
    limits.iterations = static_cast<int>(std::min<double>(limits.iterations, allowance));
    const Measurement found = measure(trials_, {gamma, theta}, limits);
    if (found.score < best_.score())
      std::tie(best_.parameters, best_.measurement) = std::tuple(Parameters{gamma, theta}, found);
    return found.score;
  }

  double score_at_log_odds(double gamma, double odds) { return score(gamma, from_log_odds(odds)); }

  /// Walks downhill with growing strides until the minimum is bracketed, then narrows it.
  void search_gamma(int narrowing) {
    const auto along = [&](double log_gamma) { return score(std::exp(log_gamma), theta()); };
    const double first_stride = task_.evaluations < 8 ? 0.1 : 0.3;
    Minimum inside{std::log(gamma()), best_.score()};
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
    golden_section([&](double odds) { return score_at_log_odds(gamma(), odds); },
                   log_odds(lowest_theta), log_odds(highest_theta),
                   std::min(remaining(), narrowing));
  }

  void search_both() {
    const Vector lower{std::log(gamma()) - 5, log_odds(lowest_theta)};
    const Vector upper{std::log(gamma()) + 5, log_odds(highest_theta)};
    Vector x{std::log(gamma()), std::clamp(log_odds(theta()), lower[1], upper[1])};
    const auto loss = [&](std::span<const double> at, std::span<double> /*gradient*/) {
      return score_at_log_odds(std::exp(at[0]), at[1]);
    };
    search_simplex(loss, x, {lower, upper, {0.1, 0.5}, remaining(), 0.01});
  }

  Trials& trials_;
  TuningTask task_;
  double patience_;
  Range gammas_;
  Measured& best_;
  int evaluations_ = 0;
};

/// Gamma, then theta, and then both. Under constraints the best theta can be anywhere, and runs
/// differ widely in length.
void tune_in_turns(Trials& trials, TuningTask task, const TuningPlan& plan, Measured& best) {
  constexpr double patience = 1.5;
  constexpr int for_gamma = 14;
  constexpr int for_theta = 6;
  const Range gammas =
      task.gamma ? Range(0, infinity)
                 : Range(best.parameters.gamma / plan.reach, best.parameters.gamma * plan.reach);
  const Measurement& first = best.measurement;
  const Budget settings = Plan(trials.context).rugged_settings;
  const bool is_brief = plan.is_rough || first.score > hopeless * task.limits.iterations;
  int left = is_brief ? settings.fewest : settings.buys(trials.size * trials.work * first.mean());
  const auto search = [&](std::optional<double> gamma, std::optional<double> theta,
                          int evaluations) {
    left -= evaluations;
    Tuner(trials, {gamma, theta, task.limits, evaluations}, patience, gammas, best).run();
  };
  if (task.gamma || task.theta) return search(task.gamma, task.theta, left);
  search(std::nullopt, best.parameters.theta, std::min(left - for_theta, for_gamma));
  search(best.parameters.gamma, std::nullopt, for_theta);
  if (left > 2) search(std::nullopt, std::nullopt, left);
}

}  // namespace

bool is_far_behind(const Study& study, const Candidate& candidate, double best) {
  constexpr double tuning_gain = 1.25;
  constexpr int scant = 8;  // So few trials cannot improve much on the first guess.
  if (!study.plan.is_costly || study.goal.budget > 0) return false;
  const Parameters guess = study.plan.first_guess(candidate);
  const auto runs = trials_on(study, candidate, Set::tuning);
  runs->set_parameters(guess.gamma, guess.theta);
  const auto lag_after = [&](double share_of_run) {
    const int steps = static_cast<int>(std::min(share_of_run * best, 1e5)) + 1;
    return project_to_tolerance(*runs, 0, {study.goal.tolerance, steps}).smooth_iterations / best;
  };
  return lag_after(0.5) > tuning_gain ||
         (study.plan.evaluations < scant && lag_after(1) > std::sqrt(tuning_gain));
}

void tune(const Study& study, Measured& candidate, std::optional<double> gamma) {
  if (!gamma || !study.goal.theta) candidate.parameters = study.plan.first_guess(candidate);
  retune(study, candidate, gamma);
}

void retune(const Study& study, Measured& candidate, std::optional<double> gamma) {
  const TuningTask task{gamma, study.goal.theta, study.limits, study.plan.evaluations};
  auto& [own_gamma, theta] = candidate.parameters;
  own_gamma = gamma.value_or(own_gamma);
  theta = study.goal.theta.value_or(theta);
  candidate.measurement = {};
  for (int pass = 0; pass < study.plan.passes; ++pass) {
    const auto trials = trials_on(study, candidate, Set::tuning);
    candidate.measurement = measure(*trials, candidate.parameters, study.limits);
    if (task.evaluations == 0) {
      tune_in_turns(*trials, task, study.plan, candidate);
    } else {
      Tuner(*trials, task, trials->size > 2 ? 1.5 : 1.05, {0, infinity}, candidate).run();
    }
    if (candidate.score() > study.limits.iterations) break;
  }
  if (study.tuning) candidate.measurement = validate(study, candidate);
}

}  // namespace edgetune::detail
