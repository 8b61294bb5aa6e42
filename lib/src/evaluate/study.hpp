// The problems on which candidates are measured, and the conditions of those runs. A descent draws
// its own training problems, the validation set decides, and the test set only reports.
#pragma once

#include "evaluate/goal.hpp"
#include "evaluate/measurement.hpp"
#include "network/grouping.hpp"

namespace edgetune::detail {

/// The largest mean count over the hard cases.
struct WorstCase {
  double iterations = not_a_number;
  bool is_estimate = false;  ///< True where that is projected.
  Curvature curvature{};
};

/// Makes one set's problems ready to run with a candidate, which must outlive them.
using Problems = std::function<std::unique_ptr<Trials>(const Candidate&)>;

/// How gamma and theta are searched. It never depends on the candidate, so all get the same search.
struct TuningPlan {
  std::function<Parameters(const Candidate&)> first_guess;
  /// How many settings it may try. With 0 the length of the first run decides, and the search is
  /// the one for a rugged landscape, whose first guess is a search too.
  int evaluations = 0;
  int passes = 1;  ///< More, where the tuning set depends on the parameters.
  /// Tuning every rival in full would take much longer than the design.
  bool is_costly = false;
  /// On a rugged landscape: the factor from the first gamma, beyond which a search has lost its
  /// way.
  double reach = 100;
  bool is_rough = false;  ///< There, it then tries the fewest settings that can do.
};

struct Study {
  /// The same, with a lower limit on the runs.
  Study giving_up_at(double iterations) const;

  Context& context;
  Traffic traffic;
  Goal goal;
  RunLimits limits;
  TuningPlan plan;
  Problems tuning{};  ///< Empty where it is the whole validation set.
  Problems validation{};
  Problems test{};  ///< It may be empty.
  /// For a table, from the mean on the test set. Empty where it is just the longest run.
  std::function<WorstCase(const Candidate&, double mean)> worst_case{};
};

std::unique_ptr<Trials> trials_on(const Study& study, const Candidate& candidate, Set set);

/// Runs that fall far behind a score `to_beat` are cut short.
Measurement validate(const Study& study, const Candidate& candidate, double to_beat = infinity);
/// It has no runs where there is no test set.
Measurement test(const Study& study, const Candidate& candidate, Curve curve = Curve::skip);
/// Beside the candidate's measurement on the test set.
WorstCase worst_case_of(const Study& study, const Candidate& candidate, const Measurement& tested);

/// A rival that needs more than this is beaten, and its exact count is not worth the time.
inline int rivals_iterations(double designs_iterations) {
  return static_cast<int>(std::fmin(1e5, 5 * designs_iterations + 100));
}

}  // namespace edgetune::detail
