// The problems on which candidates are measured, in sets that do not overlap. A descent draws its
// own training problems, the validation set decides, and the test set only reports.
#pragma once

#include "evaluate/candidate.hpp"
#include "evaluate/goal.hpp"
#include "network/grouping.hpp"

namespace edgetune::detail {

/// The largest mean count over the hard cases.
struct WorstCase {
  double iterations = not_a_number;
  bool is_estimate = false;  ///< True where that is projected.
  Curvature curvature{};
};

class Study {
 public:
  Study(Context& context, Traffic traffic) : context(context), traffic(traffic) {}
  virtual ~Study() = default;

  /// The candidate must outlive them. Null for a set that is empty.
  virtual std::unique_ptr<Trials> trials(const Candidate& candidate, Set set, const Goal& goal) = 0;
  /// Of the runs by which candidates are chosen.
  virtual RunLimits limits(const Goal& goal) const = 0;
  virtual Parameters first_guess(const Candidate& candidate, const Goal& goal) = 0;
  /// As in TuningTask. It never depends on the candidate, so all get the same search.
  virtual int tuning_evaluations(const Goal& goal) const = 0;
  /// Where the tuning set is part of a validation set of this size, tuned candidates are ranked on
  /// all of it.
  virtual int ranking_size() const { return 0; }
  /// True where the first guess is a search of its own, which a candidate with parameters can skip.
  virtual bool guesses_by_search() const { return false; }

  /// Nothing where the worst case is just the longest run.
  virtual std::optional<WorstCase> worst_case(const Candidate& /*candidate*/, Set /*set*/,
                                              const Goal& /*goal*/) {
    return std::nullopt;
  }
  /// Adds this candidate's worst case to the next tuning set. False where that has it already.
  virtual bool harden_tuning_set(const Candidate& /*candidate*/, const Goal& /*goal*/) {
    return false;
  }
  /// True where tuning is costly, and could not bring this rival near the best.
  virtual bool is_far_behind(const Candidate& /*rival*/, const Parameters& /*best*/,
                             const Goal& /*goal*/) {
    return false;
  }

  // What the rivals are made from.

  /// As published, on the study's groups. Nothing where it does not apply to them.
  virtual std::optional<Weighting> heuristic(Heuristic /*heuristic*/) { return std::nullopt; }
  /// Diagonal metrics that equilibrate the variables, each in another way.
  virtual std::vector<Penalties> equilibrations() const { return {}; }

  Context& context;
  Traffic traffic;
};

}  // namespace edgetune::detail
