#pragma once

#include "evaluate/measurement.hpp"
#include "evaluate/study.hpp"

namespace edgetune::detail {

/// The one way in which every candidate, ours or a rival, is tuned, chosen and scored.
class Evaluator {
 public:
  /// A `most_iterations` of 0 leaves the study's own limit.
  Evaluator(Study& study, const Goal& goal, int most_iterations = 0);

  /// Searches gamma and theta from the study's first guess, in place, so that a stop keeps what was
  /// found. It holds a gamma that is given.
  void tune(Candidate& candidate, std::optional<double> gamma = std::nullopt) const;
  /// The same, from the candidate's own parameters.
  void retune(Candidate& candidate, std::optional<double> gamma = std::nullopt) const;

  /// The smooth count on the validation set. Runs that fall far behind `to_beat` are cut short.
  double validate(const Candidate& candidate, double to_beat = infinity) const;
  /// Under `worst_case`, on the hardest case that a search finds.
  Measurement validation(const Candidate& candidate) const;

  Measurement score(const Candidate& candidate, Set set = Set::test,
                    Curve curve = Curve::skip) const;
  /// On the test set, beside its mean.
  WorstCase worst_case(const Candidate& candidate, const Measurement& card) const;

  /// The same evaluator, with a lower limit on the runs.
  Evaluator giving_up_at(int iterations) const;
  /// The same, with a search of gamma and theta that takes so many trials.
  Evaluator with_evaluations(int how_many) const;

  Study& study;
  Goal goal;
  RunLimits limits;
  int evaluations;  ///< As in TuningTask.
};

/// A rival that needs more than this is beaten, and its exact count is not worth the time.
inline int rivals_iterations(double designs_iterations) {
  return static_cast<int>(std::fmin(1e5, 5 * designs_iterations + 100));
}

}  // namespace edgetune::detail
