// Every design is made the same way: starts, tuning, descent, choice, and a measurement on the test
// set. The outcome holds a usable candidate at each moment, so any step may be stopped.
#pragma once

#include "evaluate/failures.hpp"
#include "evaluate/plan.hpp"
#include "evaluate/rivals/rivals.hpp"
#include "support/time_budget.hpp"

namespace edgetune::detail {

/// A way to begin.
struct Start {
  Metric shape;  ///< Of its penalties.
  /// Makes a candidate with a guess of gamma and theta, or declines. The pipeline tunes one that it
  /// has not measured. `best` is the best so far, which at first is not measured either.
  std::function<bool(const Measured& best, Measured& made)> make;
  /// Only for a start that is a finished design, which no descent improves. True where nothing
  /// that goes on from `best` could catch it.
  std::function<bool(const Measured& own, const Measured& best)> is_out_of_reach{};
};

/// What a design reports, beside its penalties and their count.
enum class Figures { own_count, own_worst_case, all };

struct Pipeline {
  Study study;
  Rivals rivals;
  Candidate first;  ///< It stands until a start or a rival has been measured.
  std::vector<Start> starts{};
  /// Improves a candidate with penalties of that shape, in place. False where its budget was too
  /// small for it to settle. Without one, no rival can become the result.
  std::function<bool(Measured& best, Metric shape, const std::deque<Rival>& rivals)> descend{};
  /// The share of the search's count that a finished start must save, to be taken in its place.
  double least_saving = 0;
  /// The gain on the best rival that a design needs where the validation set cannot prove it.
  double least_unproven_gain = 1;
  Metric richest = Metric::scalar;
  std::optional<double> gamma{};  ///< Held fixed for `first`.
  Figures figures = Figures::all;
  /// For figures of the design's own, which matter more than its rivals' do when time is short.
  std::function<void(const Candidate&)> describe{};
  /// Only these two need it.
  std::function<const Outages&()> outages{};
  bool counts_failures = false;  ///< The worst of each contender.
  bool is_hardened = false;      ///< Then a rival that a failure slows far more is no substitute.
};

/// A candidate, with its measurement on the test set.
struct Tested : Measured {
  WorstCase worst{};
  bool is_fully_tuned = true;
  WorstFailure failure{};
};

struct Outcome {
  Measured best;
  Measured finished{};               ///< The best finished start, which waits for the choice.
  Measured latest{};                 ///< The start that is being made.
  std::vector<Measured> by_shape{};  ///< What the search had reached after each shape.
  /// `converged`, `effort_limit` or `numerical_failure`.
  Status status = Status::converged;
  std::string failure{};
  /// What the search and the choice took on a problem, for the design and for its rivals.
  std::int64_t own_iterations = 0;
  std::int64_t rivals_iterations = 0;
  std::optional<Tested> design{};
  std::vector<Tested> rivals{};  ///< Those that were tuned, as far as the time allowed.
  double adaptive_iterations = not_a_number;  ///< As in Design.
  bool has_every_contender = false;           ///< No stop kept one of those from the test set.
};

Outcome run(Pipeline& pipeline, TimeBudget& budget);

/// The first steps of that, for a design that is only the start of another.
Measured search_and_choose(Pipeline& pipeline);

}  // namespace edgetune::detail
