#pragma once

#include "evaluate/instance_sets.hpp"
#include "evaluate/instance_trials.hpp"
#include "evaluate/study.hpp"
#include "problem/problem_weights.hpp"

namespace edgetune::detail {

/// A problem's instances, on one set of groups. The user's own decide and report, and made-up ones
/// train. From a single instance, perturbed copies help to decide, and others report.
class ProblemSubject {
 public:
  /// The sets and the groups must outlive it. `symmetric` ties the rivals' weights.
  ProblemSubject(InstanceSets& sets, const BoundWeights& groups, const Goal& goal, bool symmetric,
                 Context& context);
  /// The same instances on other groups, on which one rho makes the same iterates.
  ProblemSubject(const ProblemSubject& other, const BoundWeights& groups);

  /// This must outlive it.
  Study study(const Goal& goal) const;
  /// As published, on these groups. Nothing where it does not apply to them.
  std::optional<Weighting> heuristic(Heuristic heuristic) const;

  const Units& units() const { return sets_.units(); }
  const ProblemData& problem() const { return sets_.problem; }
  /// At its first guess, and not yet counted.
  Candidate one_rho(const Goal& goal) const {
    return {uniform_.penalties, {uniform_.parameters.gamma, goal.theta.value_or(0.5)}};
  }
  Instances some_validation(int how_many) const;
  /// They are made on the first call. For a warm start they begin where this candidate's loop has
  /// them begin, and those that it solves at once are left out.
  Instances training(const Candidate& candidate, const Goal& goal);
  /// A few for the rounds of matching: of the user's training set, where there is one.
  Instances matching(const Candidate& candidate, const Goal& goal);
  /// For a black box at low effort, whose derivatives cost too much to match from afar: penalties
  /// of that shape that have tuned themselves.
  std::optional<Penalties> self_tuned(Metric shape, const Goal& goal);
  /// `use` decides which updates are lost.
  Method method(const Candidate& candidate, const Goal& goal, Stream use) const;

  int test_size() const { return sequences_ ? count(sequences_->test.counted) : count(test_); }
  /// How many of the test instances are perturbed copies.
  int test_copies() const {
    return sets_.test.empty() && test_ != sets_.validation ? count(test_) : 0;
  }
  /// No instance binds a shared limit, so they cannot show which penalties suit one that does.
  bool is_slack() const { return is_slack_; }
  /// Those of the sets, and what it assumed itself.
  std::vector<std::string> notes() const;
  bool by_residuals() const { return !(test_.empty() ? validation_ : test_)[0]->solution; }

  Context& context;
  const Sharing& sharing;
  /// The iterations that gave one rho its first guess.
  std::int64_t scan_iterations = 0;

 private:
  RunLimits limits(const Goal& goal) const;
  Parameters first_guess(const Candidate& candidate, const Goal& goal) const;
  void divide_sequence(const Goal& goal);
  std::unique_ptr<SequenceTrials> loop(const Sequence& sequence, const Candidate& candidate,
                                       const Goal& goal, Stream use) const;
  RunLimits scan_limits(const Goal& goal) const;
  double guessed_gamma(const Goal& goal);
  double scanned_gamma(const Candidate& candidate, const Goal& goal) const;
  Vector typical_gradients(const Goal& goal) const;

  InstanceSets& sets_;
  bool symmetric_;
  bool has_copies_ = false;
  bool is_slack_ = false;
  bool is_scanned_ = false;
  Candidate uniform_;          ///< At its first guess.
  double iteration_work_ = 0;  ///< For uniform weights.
  std::map<Metric, std::optional<Penalties>> self_tuned_;
  Vector gradients_;
  Instances training_;
  Instances validation_;
  Instances tuning_;
  Instances test_;
  std::optional<SequenceSets> sequences_;  ///< For a warm start, in place of those four.
};

}  // namespace edgetune::detail
