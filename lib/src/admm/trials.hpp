#pragma once

#include "support/basics.hpp"
#include "support/context.hpp"

namespace edgetune::detail {

/// Gets the error after each iteration, and returns false to end the run. A run that fails ends
/// with an error that is not finite, and counts as one that was given up.
using Observer = FunctionRef<bool(double error)>;

/// What some problems are for. No problem is in two of training, validation and test.
enum class Set {
  training,
  tuning,  ///< As much of the validation set as a search of gamma and theta can afford.
  validation,
  test
};

struct RunCount {
  bool converged = false;  ///< Under a budget: no step failed.
  int iterations = 0;
  /// The count without its steps, so that a search can follow it: interpolated where the run
  /// converged, and extrapolated where it did not.
  double smooth_iterations = 0;
  /// Under a budget: the last error, and the squared length to which it is relative.
  double error = 0;
  double size = 1;
};

struct RunLimits {
  double tolerance = default_tolerance;
  int iterations = 100'000;
  /// Where it is set, a run goes on to this smaller error, and its smooth count is raised if that
  /// takes disproportionately long. So a search cannot gain by stalling just past the tolerance.
  double lookahead = 0;
  /// Where it is set, a run has just this many iterations, and those three do not matter.
  int budget = 0;
};

/// Errors below this are rounding, and count as this.
inline constexpr double least_error = 1e-15;

/// Some weights on some problems, ready to run at any gamma and theta. This is all that tuning and
/// races know of either.
class Trials {
 public:
  /// `work` is a rough count of the multiply-adds in one iteration.
  Trials(Context& context, int size, double work, bool is_reentrant = true)
      : context(context), size(size), work(work), is_reentrant(is_reentrant) {}
  virtual ~Trials() = default;

  virtual void set_parameters(double gamma, double theta) = 0;
  virtual void run(int problem, Observer observe) const = 0;
  /// Of the solution, squared. Drawn problems all have about the same.
  virtual double size_of(int /*problem*/) const { return 1; }

  /// Runs every problem to the tolerance. `errors`, if it is not empty, gets those of each run.
  virtual std::vector<RunCount> run_all(RunLimits limits, std::span<Vector> errors);

  /// Calls task(problem) for each, side by side where that is allowed.
  void for_each(FunctionRef<void(int)> task) const;

  /// What a search goes by, from one count a problem.
  double mean_of(const Vector& iterations) const;

  Context& context;
  int size;
  double work;
  bool is_reentrant;
  Set set = Set::training;
  /// The problems fall into this many equal *cases*, one after the other. A search goes by the
  /// hardest.
  int cases = 1;
  /// All but the first problem are its perturbed copies. They may be unlike it, and some hopeless,
  /// so it counts for as much as they all do, in a geometric mean.
  bool are_copies = false;
};

/// Runs go side by side, unless they may not, or are so few and large that the threads are better
/// spent on the nodes of each.
void for_each_run(const Context& context, int runs, double work, bool is_reentrant,
                  FunctionRef<void(int)> task);

/// The count to the tolerance of a run that has reached `error`, if it keeps its mean pace.
inline double projected_iterations(int iterations, double error, double tolerance) {
  const double progress = std::isfinite(error) ? std::log1p(1 / error) : 1e-9;
  return iterations * std::log1p(1 / tolerance) / progress;
}

/// What a search goes by under a budget. It falls with the error, and is a count like any other, so
/// one search serves both.
inline double budget_score(int budget, double error) {
  return projected_iterations(budget, error, default_tolerance);
}

/// That count from all the errors of a run. One that has not converged may owe its error to a fast
/// start or to a steady pace, so its count is projected from both.
double projected_iterations(const Vector& errors, double tolerance);

/// Runs one problem until its error falls below the tolerance, or its budget is spent. `errors`
/// gets each one, if given.
RunCount run_to_tolerance(const Trials& trials, int problem, RunLimits limits,
                          Vector* errors = nullptr);

/// The count of a run that was cut short, at the pace of its later half. The first steps remove the
/// fast modes, and would flatter it.
double projected_from_later_half(const Vector& errors, double tolerance);

/// `run_to_tolerance`, with that projection.
RunCount project_to_tolerance(const Trials& trials, int problem, RunLimits limits);

}  // namespace edgetune::detail
