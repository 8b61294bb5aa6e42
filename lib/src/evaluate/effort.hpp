// How much work every search may do. Work is counted in rough multiply-adds, of which a
// core does a few billion a second, and never by the clock, so that a seed gives one result.
#pragma once

#include <algorithm>
#include <array>

#include "network/betweenness.hpp"
#include "spectral/topology.hpp"

namespace edgetune::detail::effort {

/// How many things of this cost fit in the budget, within bounds.
inline int affordable(double budget, double cost, int fewest, int most) {
  return static_cast<int>(std::clamp<double>(budget / cost, fewest, most));
}

/// The one of three values that goes with the call's effort.
template <class Value>
Value by_effort(const Context& context, Value low, Value normal, Value high) {
  return std::array{low, normal, high}[static_cast<int>(context.effort())];
}

// Theta ------------------------------------------------------------------------------------------

/// The range of every search. Below it ADMM only crawls. At 1 it need not converge, and above this
/// the stiffest modes, which shrink by 2 theta - 1, would be slower than those of a million nodes.
inline constexpr double lowest_theta = 0.2;
inline constexpr double highest_theta = 0.998;

// Conditions -------------------------------------------------------------------------------------

/// Lost updates need the general loop, whose iteration costs this many of the fused kernel.
inline constexpr double lossy_cost = 25;

/// A run to a loose tolerance ends before the slow modes show, so a search follows it further.
inline double lookahead(double tolerance) {
  return tolerance > 1e-5 ? 1e-6 : 0;
}

// Tuning gamma and theta on a network ------------------------------------------------------------

struct Tuning {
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
inline Tuning for_tuning(const Topology& topology, double relative_cost = 1) {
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

/// Exact betweenness costs nodes times links, which beyond this would take longer than a design.
inline double betweenness_visits(const Context& context) {
  return by_effort(context, 6e7, 6e7, exact_betweenness_visits);
}

/// A heuristic that needs more than this is beaten, and its exact count is not worth the time.
inline int rivals_iterations(double designs_iterations) {
  return static_cast<int>(std::min(1e5, 5 * designs_iterations + 100));
}

/// Problems on which a result is counted. A small network's counts vary the most, and cost the
/// least.
inline int fresh_problems(const Tuning& tuning) {
  return std::max({tuning.problems, 2 * affordable(5e6, tuning.run_work, 0, 100),
                   2 * affordable(5e7, tuning.run_work, 0, 6)});
}

/// Each of a design's figures holds a factor of its own. Past this size, several at once would
/// take far more memory than the search did.
inline bool affords_figures_at_once(const Topology& topology) {
  return topology.nodes < 500'000;
}

// The worst case ---------------------------------------------------------------------------------

/// Past this, the hard cases of a design and its rivals would take as long as the design.
inline bool affords_worst_case(const Topology& topology, double iterations) {
  return topology.iteration_work() * iterations < 5e7;
}

struct WorstCase {
  int runs;        ///< For each case.
  int iterations;  ///< A longer run is projected.
  double ascent_iterations;

  /// How many cases climb, and by how many steps. On a large network none does, and there the known
  /// cases come nearest to the worst.
  std::pair<int, int> ascents(double horizon) const {
    constexpr int fewest = 4;
    const int starts = 2 * affordable(ascent_iterations, 2 * fewest * horizon, 0, 2);
    return {starts, affordable(ascent_iterations, std::max(1, starts) * horizon, fewest, 12)};
  }
};

/// A design for the worst case depends on this search, and gives it more than a figure in a table
/// gets.
inline WorstCase for_worst_case(const Topology& topology, double relative_cost, double iterations,
                                bool is_objective) {
  const double budget = by_effort(topology.context, 0.1, 1.0, 5.0) * (is_objective ? 2e8 : 1e7);
  const double work = relative_cost * topology.iteration_work();
  const int least_limit = static_cast<int>(std::min(1e5, 4 * iterations + 100));
  return {affordable(budget / 20, work * iterations, 1, 6),
          affordable(budget, work, least_limit, 100'000), budget / topology.iteration_work()};
}

// The `iterations` and `worst-case` objectives ---------------------------------------------------

/// More steps gain about 1%. On an expander each costs more, and gains less.
inline int smoothing_steps(const Topology& topology) {
  return topology.is_large_expander() || topology.context.effort() == Effort::low ? 12 : 30;
}

/// The smooth start's slow modes, and its probes. On a large network more gain under 1%.
inline int smoothing_columns(int nodes) {
  return nodes < 20'000 ? 16 : 8;
}

struct Refinement {
  static constexpr int full_steps = 300;

  bool is_full() const { return steps >= full_steps; }
  /// Then theta stays as it was tuned: its early gradient misleads, and nothing would bring it
  /// back.
  bool is_short() const { return steps < 50; }
  /// The share of the tolerance to which runs go on. Short of full steps, more of those gain more.
  double overshoot() const { return is_full() ? 1e-3 : 0.1; }

  int steps = 0;
  int batch = 0;
  int shares = 0;  ///< The batch runs in this many parts, each with its own memory.
  int validation_runs = 0;
};

/// Once a run's state has left the cache, twice the columns cost twice the time, and more steps
/// gain more.
inline bool is_bound_by_memory(const Topology& topology) {
  return topology.nodes > 20'000;
}

/// Each step runs all the hard cases, if there are any, and runs take `iterations`.
inline Refinement for_refinement(const Topology& topology, double relative_cost, double iterations,
                                 int hard_cases) {
  const double run_work = relative_cost * topology.iteration_work() * iterations;
  // For the same work, many small steps gain more than a few large ones.
  const double generosity = by_effort(topology.context, 0.0, 1.0, 10.0);
  const int batch = hard_cases > 0 ? hard_cases
                                   : 2 * affordable(generosity * 2e7 * relative_cost,
                                                    2 * Refinement::full_steps * run_work, 1, 8);
  // The budget grows with a run's work, but slowly: 95 steps on 10,000 geometric nodes, and 18 on
  // 100,000.
  const double budget = generosity * (relative_cost > 1 ? 4 : 1) * 3.6e9 *
                        std::pow(run_work / 1.9e7, run_work > 1.9e7 ? 0.52 : 0.27);
  const int steps = affordable(budget, batch * run_work, 0,
                               by_effort(topology.context, 0, 1, 3) * Refinement::full_steps);
  // The general adjoint keeps every iterate, of which a run makes up to three times its count.
  const double run_bytes =
      relative_cost > 1 ? 3 * iterations * 9 * sizeof(double) * topology.incidences() : 1;
  const int shares = affordable(1e9, run_bytes, 0, std::min(batch, topology.context.threads()));
  const int fewest_steps =
      hard_cases > 0 ? 24 : 8;  // With fewer, Adam's noise undoes more than it gains.
  if (steps < fewest_steps || shares == 0) return {};
  return {steps, batch, shares, 2 * affordable(3e6 * relative_cost, run_work, 1, 32)};
}

// Dropping links ---------------------------------------------------------------------------------

struct Pruning {
  double share;     ///< Of the spare links, that go in one round,
  int finest_step;  ///< and at least one in this many of all.
  int smoothing_steps;
  int probes;
  bool tries_each_link;  ///< That costs the square of the links, for each that it drops.
};

/// A large network gets fewer and coarser rounds.
inline Pruning for_pruning(int links) {
  return links < 5000 ? Pruning{0.25, 300, 5, 64, links < 600} : Pruning{0.4, 50, 4, 16, false};
}

struct TreeSearch {
  int starts;
  int passes;  ///< Over all links. The first few gain the most.
};

inline TreeSearch for_tree_search(int links) {
  return {affordable(2e4, links, 1, 64), affordable(2e6, links, 3, 20)};
}

/// How many of the sets of links that look best are designed in full.
inline int finalists(int links) {
  return links < 1000 ? 3 : 1;
}

/// A set whose rough count of messages is further behind the best than this is not worth a design.
inline constexpr double finalist_margin = 1.04;

// The spectral objectives ------------------------------------------------------------------------

/// From here on a search ends long before it settles, so its start matters most.
inline bool is_large_for_spectral_search(const Topology& topology) {
  return topology.entries() > 5e4;
}

/// The smooth start only has to come near. Its later steps raise lambda_max, which a short search
/// has no time to undo.
inline int spectral_smoothing_steps(bool spares_lambda_max) {
  return spares_lambda_max ? 2 : 12;
}
inline constexpr int levelling_steps = 8;

struct SpectralSearch {
  int evaluations;  ///< In each stage.
  double last_sharpness;
  double first_step;  ///< For each node, at a sharpness of 1. A short search cannot spend steps on
                      ///< overshooting.
  double suboptimality;  ///< It stops once it is proven this near the optimum.
  int bound_evaluations;
  int probes;  ///< For the trace at the top of the spectrum, or 0 to take it exactly.
};

/// A stage costs the root of its sharpness in products, so large networks stop earlier. A search
/// that can prove its result gets longer, as it ends by itself where it does.
inline SpectralSearch for_spectral_search(const Topology& topology, bool can_prove) {
  const int entries = topology.entries();
  const double generosity = by_effort(topology.context, 0.2, 1.0, 10.0);
  const double size = entries / generosity;
  const double last_sharpness = size < 5e3 ? 8192 : size < 5e4 ? 2048 : size < 1e6 ? 128 : 32;
  const int most = by_effort(topology.context, 30, 200, 600);
  const int evaluations = affordable(can_prove ? 12e6 : 3.4e6, size, can_prove ? 20 : 14, most);
  // The trace's relative error falls with the network's size.
  const int nodes = topology.nodes;
  return {.evaluations = evaluations,
          .last_sharpness = last_sharpness,
          .first_step = is_large_for_spectral_search(topology) ? 0.01 : 0.1,
          .suboptimality = size < 5e3 ? 3e-3 : 9e-3,
          .bound_evaluations = 2 * evaluations,
          .probes = nodes <= 32      ? 0
                    : nodes < 2000   ? 16
                    : nodes < 20'000 ? 8
                                     : 4};
}

/// A stochastic matrix is held back by its degrees more than by lambda_max. It comes within 1%
/// early, and has no crowd of eigenvalues at the top, between which few probes would let it slip.
inline SpectralSearch for_mixing(const Topology& topology, bool is_stochastic) {
  SpectralSearch plan = for_spectral_search(topology, true);
  plan.first_step = 0.01;
  if (!is_stochastic || topology.entries() < by_effort(topology.context, 0.0, 5e3, infinity))
    return plan;
  plan.evaluations = plan.bound_evaluations = std::min(plan.evaluations, 56);
  plan.last_sharpness = std::min(plan.last_sharpness, 512.0);
  plan.probes = std::min(plan.probes, 4);
  return plan;
}

/// The block of low modes starts at one or two vector registers, and doubles while its
/// orthogonalization costs no more than the solves.
inline int first_low_modes(int nodes) {
  return nodes < 20'000 ? 8 : 4;
}
inline bool affords_low_modes(int nodes, int modes) {
  return nodes * square(modes) <= 6e6;
}

/// The columns of each half of a mixing matrix's dual, within the memory of its search.
inline int dual_columns(int nodes) {
  return nodes < 500 ? 32 : affordable(4e5, nodes, 2, 8);
}

// The user's own problem -------------------------------------------------------------------------

/// A matrix metric costs the square of a group's size in each iteration, and its cube in each step.
inline constexpr int largest_matrix = 128;

/// As `lookahead`, but no further than central solves can be trusted with linear costs.
inline double problem_lookahead(double tolerance) {
  return tolerance > 1e-3 ? 1e-4 : 0;
}

/// Each of the user's instances costs two central solves, and beyond this more teach little.
inline constexpr int most_given_instances = 64;
/// One in this many is held back. Variations make up for the small number.
inline constexpr int one_held_back_in = 4;

/// Where a run is given up: a rival that needs more is of no use, and would take most of the time.
inline int most_iterations(double iteration_work) {
  return 1000 * affordable(1e6, iteration_work, 2, 5);
}

// Sets of instances are even in size, for two threads. A variation costs central solves, which grow
// with an iteration's work, and a set to judge on costs whole runs.
inline int training_instances(double iteration_work) {
  return 2 * affordable(8e6, iteration_work, 4, 96);
}
inline int validation_instances(double iteration_work, double iterations) {
  return std::min(training_instances(iteration_work) / 2,
                  2 * affordable(5e8, iteration_work * iterations, 2, 24));
}
inline int unseen_instances(double iteration_work, double iterations) {
  return std::min(training_instances(iteration_work),
                  2 * affordable(1e9, iteration_work * iterations, 4, 48));
}

/// The scan of gamma needs only enough that not all of them are slack.
inline int scanned_instances(double iteration_work) {
  return affordable(1e6, iteration_work, 1, 4);
}

/// Two parameters need few instances, and their searches settle in about 40 trials.
inline int tuning_instances(double iteration_work, double iterations) {
  return 2 * affordable(1.5e8, iteration_work * iterations, 1, 3);
}
inline int tuning_trials(double trial_work) {
  return affordable(3e9, trial_work, 14, 44);
}

/// The work of one round of descent, for each shape of metric. Weights alone gain the least.
inline constexpr std::array round_budgets{1.5e9, 8e9, 7e9};
/// Two runs a step keep two threads busy, and many small steps beat a few exact ones.
inline constexpr int runs_per_step = 2;
/// Adam needs these to get going. A descent that can afford no more has the status `effort_limit`.
inline constexpr int fewest_steps = 20;
inline int descent_steps(const Context& context, double budget, double step_work) {
  return affordable(budget, step_work, fewest_steps, by_effort(context, 100, 1000, 3000));
}

/// A problem that needs more iterations than this has more to gain, and its runs are long.
inline constexpr double slow_count = 700;

/// Each round restarts Adam from the best point, at a lower rate and with longer runs. Another
/// follows while the last one gained a tenth, and the metric that was asked for gets at least two.
inline bool wants_round(const Context& context, int round, double count, double count_before,
                        bool is_last_metric) {
  const int least = is_last_metric ? by_effort(context, 1, 2, 3) : 1;
  const int most = by_effort(context, 1, 3, 5) + (count > slow_count ? 1 : 0);
  return round < least || (round < most && count < 0.9 * count_before);
}
inline double round_budget(const Context& context, int metric, int round, double count) {
  return by_effort(context, 0.1, 1.0, 5.0) * round_budgets[metric] *
         (round >= 2 && count > slow_count ? 3 : 1);
}

/// The longest run that a round differentiates. The early part of a slow run already shows which
/// way to go, so runs get shorter before steps get too few. Their memory must fit too.
inline int horizon(int round, double count, double affordable_iterations,
                   double bytes_per_iteration) {
  const double by_work =
      std::max(100.0, affordable_iterations / (runs_per_step * 2 * fewest_steps));
  const double wanted = std::min({15 * count + 5, 400.0 * (1 << std::min(round, 2)), by_work});
  return affordable(1e9, bytes_per_iteration, 10, std::max(10, static_cast<int>(wanted)));
}

}  // namespace edgetune::detail::effort
