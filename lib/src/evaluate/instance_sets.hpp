#pragma once

#include "evaluate/goal.hpp"
#include "evaluate/sequence.hpp"
#include "problem/instance_maker.hpp"

namespace edgetune::detail {

/// Which of the user's instances serve which purpose, by their numbers.
struct Split {
  std::vector<int> training{};
  std::vector<int> validation{};
  std::vector<int> test{};
  /// Then `validation` has the stretches of the sequence, which are divided once they have run.
  WarmStart warm_start{};
  /// How many perturbed copies join those two sets, where the user's instances are too few.
  int validation_copies = 0;
  int test_copies = 0;
  int most_tested = std::numeric_limits<int>::max();
};

/// The first is the split to design on. Where the instances are too few to hold any back, its test
/// set is empty, and each further split leaves out one of them, to cross-validate.
std::vector<Split> plan_splits(const ProblemData& problem, bool has_test_file, Context& context,
                               const WarmStart& warm_start = {});

/// The first of those, with copies to report on where it has no test set.
Split split_for_race(const ProblemData& problem, bool has_test_file, Context& context,
                     const WarmStart& warm_start);

/// For weights that are not designed here: all instances tune, and up to `runs` of them report.
Split unsplit(const ProblemData& problem, int runs, Context& context,
              const WarmStart& warm_start = {});

/// The user's instances, checked, solved and divided, and the source of made-up ones.
class InstanceSets {
 public:
  /// `richest` is the richest shape of any penalty that will run.
  /// With a `test_file`, its instances are the test set. The problems must outlive the sets.
  InstanceSets(const ProblemData& problem, const Split& split, const ProblemData* test_file,
               const Goal& goal, Context& context, Metric richest = Metric::member);

  /// Like the instances outside the test set. `gradients` are as in InstanceMaker. For a warm
  /// start there are none, as they would follow no other instance.
  Instances made_up(int how_many, Reach reach, Stream stream, const Vector& gradients);
  /// The error to which a search follows a run past the tolerance, or 0. Central solves with linear
  /// costs can be trusted no further.
  static double lookahead(const Goal& goal) {
    return goal.looks_ahead && goal.tolerance > 1e-3 ? 1e-4 : 0;
  }

  const Units& units() const { return maker_.units(); }
  std::vector<std::string> notes() const;

  const ProblemData& problem;
  const Split split;
  Instances training;
  Instances validation;
  Instances test;
  bool is_test_seen = false;  ///< True for a test file that has only instances of the search.
  /// These are only for a warm start. The test sequence is empty where the search must hold one
  /// back.
  std::optional<WarmStarter> warm_starter;
  Sequence test_sequence;

 private:
  void take_test_file(const ProblemData& file, double accuracy, InstanceMaker& maker);

  Context& context_;
  InstanceMaker maker_;
  std::optional<InstanceMaker> test_maker_;
  std::vector<int> searched_;
  std::vector<std::string> notes_;
};

}  // namespace edgetune::detail
