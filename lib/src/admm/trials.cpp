#include "admm/trials.hpp"

#include <algorithm>

namespace edgetune::detail {
namespace {

/// Follows a run's errors down to one tolerance.
class Approach {
 public:
  explicit Approach(double tolerance) : tolerance_(tolerance) {}

  void observe(double error) {
    if (converged()) return;
    ++iterations_;
    previous_ = std::exchange(latest_, error);
  }

  bool converged() const { return latest_ < tolerance_; }
  int iterations() const { return iterations_; }

  double smooth_iterations() const {
    if (converged()) {
      constexpr double far_below = 1e-2;
      const double last = std::max(latest_, far_below * tolerance_);
      // Runs that end in the same iteration, even the first, differ by their errors. But a search
      // that saw a gain far below the tolerance would follow it to an extreme gamma.
      return iterations_ - std::log(tolerance_ / last) / std::log(previous_ / last);
    }
    return projected_iterations(iterations_, latest_, tolerance_);
  }

 private:
  double tolerance_;
  int iterations_ = 0;
  double previous_ = 1;
  double latest_ = 1;
};

RunCount spend_budget(const Trials& trials, int problem, int budget, Vector* errors) {
  constexpr double failed = 1e9;
  RunCount run{.size = trials.size_of(problem)};
  trials.run(problem, [&](double error) {
    trials.context.poll();
    if (errors != nullptr) errors->push_back(error);
    run.converged = std::isfinite(error);
    run.error = std::max(std::fmin(error, failed), least_error);
    return ++run.iterations < budget && run.converged;
  });
  run.smooth_iterations = budget_score(budget, run.error);
  return run;
}

}  // namespace

double projected_iterations(const Vector& errors, double tolerance) {
  Approach approach(tolerance);
  for (const double error : errors) approach.observe(error);
  if (approach.converged()) return approach.smooth_iterations();
  const auto peak_before = [&](int end) {
    return largest_entry(std::span(errors).first(end).last(count(errors) / 4));
  };
  const double last = peak_before(count(errors));
  const double by_mean = projected_iterations(count(errors), last, tolerance);
  const double decay = std::max(std::log(peak_before(count(errors) / 2) / last), 1e-3);
  return std::sqrt(by_mean * count(errors) * (1 + std::log(last / tolerance) / (2 * decay)));
}

void for_each_run(const Context& context, int runs, double work, bool is_reentrant,
                  FunctionRef<void(int)> task) {
  constexpr double work_for_many_threads = 1e6;
  if (is_reentrant && (runs >= context.threads() || work < runs * work_for_many_threads)) {
    return context.parallel_for(runs, task);
  }
  for (int run = 0; run < runs; ++run) task(run);
}

void Trials::for_each(FunctionRef<void(int)> task) const {
  for_each_run(context, size, work, is_reentrant, task);
}

std::vector<RunCount> Trials::run_all(RunLimits limits, std::span<Vector> errors) {
  std::vector<RunCount> counts(size);
  for_each([&](int run) {
    if (set == Set::test) context.advance(static_cast<double>(run) / size);
    counts[run] = run_to_tolerance(*this, run, limits, errors.empty() ? nullptr : &errors[run]);
  });
  return counts;
}

double Trials::mean_of(const Vector& iterations) const {
  if (are_copies && size > 1 && cases == 1) {
    double logs = 0;
    for (int run = 1; run < size; ++run) logs += std::log(iterations[run]);
    return std::sqrt(iterations[0] * std::exp(logs / (size - 1)));
  }
  Vector by_case(cases);
  for (int run = 0; run < size; ++run) by_case[run / (size / cases)] += iterations[run];
  return std::ranges::max(by_case) * cases / size;
}

RunCount run_to_tolerance(const Trials& trials, int problem, RunLimits limits, Vector* errors) {
  if (limits.budget > 0) return spend_budget(trials, problem, limits.budget, errors);
  constexpr double later_share =
      0.3;  // A count must fall by a quarter to excuse twice the later one.
  constexpr double most_slowdown = 4;  // Past it, the later count is extrapolated.
  const int between_polls = 1 + static_cast<int>(2e5 / trials.work);
  const bool looks_ahead = limits.lookahead > 0 && limits.lookahead < limits.tolerance;
  const double stretch = looks_ahead ? std::log(limits.lookahead) / std::log(limits.tolerance) : 1;
  Approach first(limits.tolerance);
  Approach later(looks_ahead ? limits.lookahead : limits.tolerance);
  bool has_failed = false;
  trials.run(problem, [&](double error) {
    has_failed = !std::isfinite(error);
    if (errors != nullptr) errors->push_back(error);
    if (later.iterations() % between_polls == 0) trials.context.poll();
    first.observe(error);
    later.observe(error);
    return !has_failed && !later.converged() &&
           later.iterations() < (first.converged() ? most_slowdown * stretch * first.iterations()
                                                   : limits.iterations);
  });
  if (has_failed && !first.converged())
    return {false, limits.iterations,
            projected_iterations(limits.iterations, infinity, limits.tolerance)};
  const double slowdown = later.smooth_iterations() / (stretch * first.smooth_iterations());
  return {first.converged(), first.iterations(),
          first.smooth_iterations() * (looks_ahead ? std::pow(slowdown, later_share) : 1)};
}

double projected_from_later_half(const Vector& errors, double tolerance) {
  const double decay = std::log(errors[errors.size() / 2] / errors.back());
  return decay > 0 ? count(errors) * (1 + std::log(errors.back() / tolerance) / (2 * decay))
                   : infinity;
}

RunCount project_to_tolerance(const Trials& trials, int problem, RunLimits limits) {
  Vector errors;
  RunCount run = run_to_tolerance(trials, problem, limits, &errors);
  if (!run.converged) run.smooth_iterations = projected_from_later_half(errors, limits.tolerance);
  return run;
}

}  // namespace edgetune::detail
