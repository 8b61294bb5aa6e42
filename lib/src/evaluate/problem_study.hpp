#pragma once

#include "evaluate/gamma_scan.hpp"
#include "problem/instance_maker.hpp"

namespace edgetune::detail {

/// Penalties with their gamma and theta, and the rule that changes gamma during a run, if any.
struct Setting {
  Penalties penalties;
  Parameters parameters{};
  Balancing rule = Balancing::none;
};

/// The same penalties, with the geometric means of the weights and of the metrics' diagonals moved
/// into gamma, which can then be compared with a single rho.
Setting in_usual_units(const Sharing& sharing, Setting setting);

/// What a design for a problem is to be fast on.
struct ProblemGoal {
  Tolerances tolerances;
  double loss = 0;
  bool worst_case = false;  ///< The slowest instance counts, not the mean.
};

/// A problem's instances, divided by their use, and the one way in which all settings are tuned and
/// counted on them.
class Study {
 public:
  /// Checks and solves the instances that it will use.
  Study(const ProblemData& problem, const ProblemGoal& goal, Context& context);

  /// Finds the order of gamma and of a run's work, on any groups. All else must wait for it.
  void find_scale(const Sharing& sharing);

  /// A first gamma for these penalties.
  double guess(const Sharing& sharing, const Penalties& penalties,
               const Instances& instances) const;

  /// From a guess of its own, or from `start`. gamma or theta is held where the task gives it.
  Setting tuned(const Sharing& sharing, Penalties penalties, TuningTask task,
                Balancing rule = Balancing::none, std::optional<Parameters> start = std::nullopt);

  /// The same in place, so that a stop keeps what was found.
  void tune(const Sharing& sharing, TuningTask task, Setting& setting);

  /// `use` decides which updates are lost. The setting must outlive the trials.
  InstanceTrials trials(const Sharing& sharing, const Setting& setting, Instances instances,
                        Stream use) const;
  MeanArrival run(const Sharing& sharing, const Setting& setting, const Instances& instances,
                  RunLimits limits, Stream use = Stream::validation);

  MeanArrival count_on_unseen(const Sharing& sharing, const Setting& setting);

  /// The user's own instances, held back or not.
  const Instances& given() const { return given_; }
  /// The rest of the user's instances, and variations of them. They are made on the first call.
  const Instances& training();
  /// The held-back instances, and variations of all: one set to choose on, and one to report.
  const Instances& validation();
  const Instances& unseen();

  std::vector<std::string> notes() const { return maker_.notes(); }
  double gamma_guess() const { return gamma_guess_; }
  int held_back() const { return count(held_back_); }
  bool is_perturbed() const { return held_back_.empty(); }
  bool by_residuals() const { return !given_[0]->solution; }

  Context& context;
  ProblemGoal goal;
  RunLimits limits;             ///< Of the runs by which settings are chosen.
  std::int64_t iterations = 0;  ///< Of every run so far, forwards and backwards.

 private:
  Instances with_variations(const std::vector<int>& own, const std::vector<int>& pool, int size,
                            Stream stream);
  Vector typical_gradients(const Sharing& sharing) const;

  bool is_black_box_;
  InstanceMaker maker_;
  std::vector<int> numbers_;  ///< Of the instances in `given_`, within the problem.
  Instances given_;
  std::vector<int> held_back_;  ///< These two are indices into `given_`.
  std::vector<int> trained_on_;
  double iteration_work_ = 0;  ///< These three are for uniform weights.
  double gamma_guess_ = 1;
  double usual_iterations_ = 0;
  Vector gradients_;
  Instances tuning_;
  Instances training_;
  Instances validation_;
  Instances unseen_;
};

}  // namespace edgetune::detail
