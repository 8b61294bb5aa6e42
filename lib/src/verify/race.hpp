// The one race: each candidate is tuned as the rules say, and scored on the same test set.
#pragma once

#include <edgetune/design.hpp>

#include "evaluate/failures.hpp"
#include "evaluate/rivals/rivals.hpp"

namespace edgetune::detail {

/// Where runs are given up, unless the options say so.
enum class Pace { of_study, of_first_contender };

enum class OwnParameters { none, given };

/// The contenders on one set of groups.
class RaceOnGroups {
 public:
  /// `pattern` has the groups, on which the fastest candidate becomes the race's. Without one, none
  /// does.
  RaceOnGroups(std::function<Study(const Goal&)> study, const VerifyOptions& options,
               std::string_view grouping, const Weighting* pattern, Pace pace, Race& race);

  /// Each rival in each tuning.
  void enter_rivals(const Subject& subject);
  /// Each from its best start. On a network, where they are slow to run, only in the last tuning,
  /// and to a `limit` of their own.
  void enter_local_rules(const Subject& subject, int limit = 0);
  /// In each tuning, and as it is where it has its own parameters.
  void enter_tuned(const Candidate& candidate, OwnParameters own);
  /// As it is.
  Contender& enter(const Measured& candidate, Tuning tuning);

  Study study_for(Tuning tuning) const;

  std::vector<Tuning> tunings;
  /// Completes the contenders of one set of weights, with what only the caller can know.
  std::function<void(const Candidate&, std::span<Contender>)> annotate = [](auto&&...) {};
  bool tunes_for_worst_case = false;  ///< In every tuning.
  const Outages* outages = nullptr;   ///< With these, each contender's worst failure is counted.

 private:
  std::function<Study(const Goal&)> study_;
  const VerifyOptions& options_;
  std::string grouping_;
  const Weighting* pattern_;
  bool sets_pace_;
  int limit_;
  Race& race_;
};

/// The user's weights, or else a design, with the parameters that came with them, if any.
Candidate candidate_of(const Weighting& weighting, Penalties penalties,
                       const VerifyOptions& options);

/// `verify` on a network, without the rules that change penalties during a run.
Race race_weights(const Network& network, const VerifyOptions& options);

/// Refuses the options that every race has, where they are out of range.
void validate_race(const VerifyOptions& options);

/// A design as `design` returns it.
struct RacedDesign {
  Weighting weighting;
  Status status;
};

/// Gives `design` the options of the race, and notes in the race's status where it was cut short.
/// An interruption ends the race. The result has no gamma and theta where none converged.
Weighting design_for_race(const VerifyOptions& options, Race& race,
                          FunctionRef<RacedDesign(DesignOptions)> design);

}  // namespace edgetune::detail
