// A warm start, as the user's loop runs it: each solve begins where the same candidate ended the
// one before. So penalties that only hold on to a good start are found out once the data have moved
// on.
#pragma once

#include "evaluate/instance_trials.hpp"
#include "problem/warm_starter.hpp"

namespace edgetune::detail {

/// One or more stretches of consecutive instances, and the steps of them that a set counts.
struct Sequence {
  /// The first step of a stretch starts from zero.
  bool is_first(int step) const { return step == 0 || numbers[step - 1] + 1 != numbers[step]; }
  /// The same instances, where these steps count.
  Sequence counting(std::vector<int> steps) const;

  Instances instances{};
  std::vector<int> numbers{};  ///< Of each, in its file.
  std::vector<int> counted{};  ///< In order.
};

/// Its problems are the counted steps, and it passes through the others. The method's sharing and
/// penalties, and the starter, must outlive it.
class SequenceTrials final : public Trials {
 public:
  /// No solve takes more than `longest_run`.
  SequenceTrials(const Method& method, Sequence sequence, const WarmStarter& warm_starter,
                 int longest_run, Context& context, Adaptation adaptation = {});

  void set_parameters(double gamma, double theta) override;
  /// Here `step` is one of the whole sequence, and those before it must have run.
  void run(int step, Observer observe) const override;
  double size_of(int step) const override { return size_among(sequence_.instances, step); }
  /// Solves differ widely in length, so outside the test set they share their limits. Once those
  /// are used up, each remaining solve is projected to take as long as the last. Under a budget,
  /// the first solve of a stretch has all the time that it needs, as a controller has before it
  /// starts.
  std::vector<RunCount> run_all(RunLimits limits, std::span<Vector> errors) override;

  /// Each counted instance, with the start that it had in the latest run.
  Instances started() const;

 private:
  Method method_;
  Sequence sequence_;
  const WarmStarter& warm_starter_;
  int longest_run_;
  Adaptation adaptation_;
  mutable std::vector<std::optional<Origin>> origins_;
  mutable double gamma_ = 1;  ///< As a rule left it, for a solver's loop would go on with that.
};

struct SequenceSets {
  Sequence training;
  Sequence tuning;
  Sequence validation;
  Sequence test;
};

enum class Testing { held_back, elsewhere };

/// Ranks the steps by their `counts` under one rho, and deals them out in turn. So each set has its
/// share of the steps that tell candidates apart, whatever period the data have. The first of each
/// stretch goes to tuning and validation, which keeps a cold start within reason.
SequenceSets deal_steps(const Sequence& whole, const Vector& counts, Testing testing);

}  // namespace edgetune::detail
