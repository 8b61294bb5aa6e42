// The budgets of the pipeline and of its studies. A search takes its sizes from here, by the cost
// of its own step, so a small input gets all that could help and a large one still ends.
#pragma once

#include "network/heuristics.hpp"
#include "support/budget.hpp"

namespace edgetune::detail {

struct Budget {
  /// How many things of this cost fit.
  int buys(double cost) const { return affordable(work, cost, fewest, most); }
  /// The same in pairs, for two threads. The bounds count pairs too.
  int buys_pairs(double cost) const { return 2 * buys(cost); }

  double work;
  int fewest;
  int most;
};

struct Plan {
  explicit Plan(const Context& context) : effort(context.effort()) {}

  template <class Value>
  Value at(Value low, Value normal, Value high) const {
    return std::array{low, normal, high}[static_cast<int>(effort)];
  }

  Effort effort;
  double scale = at(0.1, 1.0, 10.0);

  // Shares of a time limit, by which the search and then the choice must have ended.
  static constexpr double search_share = 0.75;
  static constexpr double choice_share = 0.85;

  // A network's sets, by the work of a run. Counts vary less on a large network.
  Budget tuning_problems{at(2e5, 2e6, 2e6), 1, 12};
  Budget validation_problems{5e6, 0, 100};
  Budget fewest_validation_problems{5e7, 0, 6};
  /// The count of a matched tree varies by a tenth between problems, however large the network.
  Budget fewest_test_problems{at(3e8, 3e9, 3e9), 0, 4};
  /// Past it, only the promising rivals are tuned, and no hard case is searched for.
  double costly_run = 4e7;
  double run_for_all_threads = 2e8;  ///< Past it, a tuning has one problem.

  // Its settings of gamma and theta, by the work of one. The search comes within 1% in 16, and more
  // are taken only where they cost little.
  Budget wanted_settings{5e7, at(8, 16, 48), at(8, 48, 48)};
  double settings_work = scale * 1e10;

  // Its searches.
  /// Exact betweenness costs nodes times links, which beyond this would take longer than a design.
  double betweenness_visits = at(6e7, 6e7, exact_betweenness_visits);
  /// A design for the worst case depends on that search, and gives it more than a table does.
  double worst_case_objective_work = scale * 2e8;
  double worst_case_figure_work = scale * 1e7;
  double refinement_scale = at(0.0, 1.0, 10.0);
  /// A small network's refinement gets a fixed allowance, and a large one so many iterations.
  double refinement_work = refinement_scale * 1.5e9;
  double refinement_iterations = refinement_scale * 2e4;
  int refinement_lengths = at(0, 1, 3);  ///< In multiples of a full descent.
  /// For the same work, many small steps gain more than a few large ones.
  Budget refinement_batch{refinement_scale * 2e7, 1, 8};
  Budget refinement_checks{3e6, 1, 32};

  /// What the search for one candidate's worst failure may run, by the work of an iteration and
  /// the length of an intact run. That is a few percent of a descent.
  double failure_iterations(double work, double length) const {
    return scale * std::min(1e8 / work + 1500, std::max(200 * length, 2e7 / work));
  }
  Budget criticality_probes{3e6, 4, 16};  ///< In pairs, by the work of an iteration.

  /// What the global rate may cost, by the work of a run, to add at most a quarter to the time of a
  /// descent, or to that of tuning and counting some weights.
  double global_rate_after_descent(double run) const {
    return global_rate_after_tuning(run) +
           std::min(refinement_scale, 3.0) * std::min(7e8, 1500 * run);
  }
  double global_rate_after_tuning(double run) const {
    return 2e7 + std::min(scale, 1.0) * std::min(3e8, 400 * run);
  }

  /// The most that all runs of one heuristic may take, for a race to have the local rules too.
  double local_rules_race_work = scale * 5e8;
  /// The runs on which a design tries the penalties that tune themselves, by the work of one.
  Budget self_tuning_runs{scale * 3e7, 0, 16};
  Budget fewest_self_tuning_runs{scale * 5e8, 0, 1};  ///< After a descent, which took far longer.

  // A problem's sets, by the work of an iteration. For tuning, it is that of a run.
  Budget scanned_instances{1e6, 2, 4};
  Budget tuning_instances{1.5e8, 1, 3};
  /// Errors differ far more between instances than counts do.
  Budget tuning_instances_for_budget{1.5e8, 1, 16};
  Budget training_instances{8e6, 4, 96};  ///< A made-up instance costs central solves.
  /// A rival that needs more is of no use, and would take most of the time.
  Budget thousands_of_iterations{1e6, 2, 5};

  // Its settings of gamma and theta, by the work of one. For a start, it is a run's count.
  Budget rugged_settings{1e9, 14, 44};
  Budget settings_for_start{scale * 4e3, 1, 16};

  // Its searches.
  /// For a black box at low effort, in calls of each node.
  static constexpr int self_tuning_iterations = 400;
  static constexpr int matching_calls = 900;
  static constexpr int frugal_instances = 2;
  int matching_run = at(80, 300, 600);
  double descent_round_work = scale * 4.5e9;
  int descent_rounds = at(0, 4, 6);
  int descent_steps = at(0, 500, 5000);

  double recorded_bytes = 1e9;  ///< That the adjoints of a descent may keep.
};

}  // namespace edgetune::detail
