// The one race: each candidate is tuned as the rules say, and scored on the same test set.
#pragma once

#include "evaluate/rivals/rivals.hpp"

namespace edgetune::detail {

/// The contenders on one set of groups.
class Heat {
 public:
  /// `pattern` has the groups, on which the fastest candidate becomes the race's. Without one, none
  /// does. With `sets_pace`, the first contender sets the limit on iterations, unless the options
  /// do.
  Heat(Study& study, const VerifyOptions& options, std::string_view grouping,
       const Weighting* pattern, bool sets_pace, Race& race);

  /// Each rival in each tuning.
  void enter_rivals(Subject subject);
  /// In each tuning, and as it is where it has its own parameters. Returns its contenders.
  std::span<Contender> enter_tuned(const Candidate& candidate, bool has_parameters);
  /// As it is.
  Contender& enter(const Candidate& candidate, Tuning tuning);

  /// What a design is for, and what that tuning searches.
  Goal design_goal(bool worst_case) const;
  Evaluator evaluator_for(Tuning tuning) const;

  std::vector<Tuning> tunings;
  /// Completes the contenders of one set of weights, with what only the caller can know.
  std::function<void(const Candidate&, std::span<Contender>)> annotate = [](auto&&...) {};
  bool tunes_for_worst_case = false;  ///< In every tuning.

 private:
  Study& study_;
  const VerifyOptions& options_;
  std::string grouping_;
  const Weighting* pattern_;
  bool sets_pace_;
  int limit_;
  Race& race_;
};

/// The user's weights, with the parameters that came with them, if any.
Candidate given_candidate(const Weighting& weighting, Penalties penalties,
                          const VerifyOptions& options);

/// Refuses the options that every race has, where they are out of range.
void validate_race(const VerifyOptions& options);

/// Runs a design within the race's time limit, and notes in its status where that ran out. An
/// interruption ends the race.
void design_within_limit(Context& context, const VerifyOptions& options, Race& race,
                         FunctionRef<void()> design);

}  // namespace edgetune::detail
