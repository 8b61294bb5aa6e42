// The search for the gamma and theta with the fewest iterations.
#pragma once

#include "evaluate/first_guess.hpp"

namespace edgetune::detail {

struct Sampling {
  int problems;
  int trials;
  double run_work;

  /// So few trials cannot improve much on the first guess.
  bool is_scant() const { return trials < 8; }
  /// Not even one more run is affordable.
  bool is_one_guess() const { return trials == 1; }
  /// Tuning every heuristic in full would take much longer than the design.
  bool is_costly() const { return run_work > 4e7; }
};

/// It depends on the groups alone, so every set of weights on them, ours or a rival's, gets the
/// same. `relative_cost` is an iteration's, in iterations of the averaging problem.
inline Sampling sampling_for(const Topology& topology, double relative_cost = 1) {
  const double iterations = 40 + 3.0 * std::ranges::max(topology.depth);
  const double run_work = iterations * topology.iteration_work() * relative_cost;
  // Counts vary less on a large network, and there the threads share a single run.
  const int problems =
      run_work > 2e8 ? 1
                     : 2 * affordable(by_effort(topology.context, 2e5, 2e6, 2e6), run_work, 1, 12);
  // The search comes within 1% in 16 trials, and more are taken only where they cost little.
  const double trial_work = problems * run_work;
  const int enough = affordable(5e7, trial_work, 16, 48);
  // The first guess is best where runs are longest.
  const bool is_long = iterations > 1000;
  const int trials = by_effort(topology.context, affordable(1e9, trial_work, is_long ? 1 : 4, 8),
                               affordable(1e10, trial_work, is_long ? 1 : 4, enough),
                               affordable(2e11, trial_work, 8, 48));
  return {problems, trials, run_work};
}

/// Problems on which a result is counted. A small network's counts vary the most, and cost the
/// least.
inline int fresh_problems(const Sampling& tuning) {
  return std::max({tuning.problems, 2 * affordable(5e6, tuning.run_work, 0, 100),
                   2 * affordable(5e7, tuning.run_work, 0, 6)});
}

struct TuningTask {
  std::optional<double> gamma{};  ///< Held fixed where it is given.
  std::optional<double> theta{};
  RunLimits limits{};
  /// A run is cut short at this multiple of the best mean count. By default the runs are taken to
  /// be about equally long.
  std::optional<double> patience{};
  std::pair<double, double> gammas{0, infinity};  ///< The range of the search.
};

/// Starts from `best` and improves it in place, so that a stop keeps what was found.
void tune(Trials& trials, int evaluations, const TuningTask& task, Parameters& best);

/// The same on averaging problems that are used for nothing else, with the usual effort.
void tune(const DesignSpace& space, const Vector& weights, const Conditions& conditions,
          const TuningTask& task, Parameters& best);

/// What the usual effort is, in these conditions.
Sampling tuning_effort(const Topology& topology, const Conditions& conditions);

}  // namespace edgetune::detail
