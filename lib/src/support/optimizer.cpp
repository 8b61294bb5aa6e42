#include "support/optimizer.hpp"

#include <nlopt.h>

#include <algorithm>
#include <exception>
#include <memory>

namespace edgetune::detail {
namespace {

constexpr int lbfgs_storage = 12;
constexpr int stall_window = 10;

class Run {
 public:
  Run(nlopt_algorithm algorithm, Loss loss, Vector& best, int evaluations)
      : handle_(nlopt_create(algorithm, best.size()), nlopt_destroy),
        loss_(loss),
        best_(best),
        evaluations_(evaluations) {
    if (!handle_) throw std::bad_alloc();
    nlopt_set_min_objective(handle(), &Run::callback, this);
  }

  nlopt_opt handle() { return handle_.get(); }

  void optimize(double scale = 1, double least_gain = -infinity) {
    scale_ = scale;
    least_gain_ = least_gain;
    Vector x = best_;
    double value = 0;
    const nlopt_result result = nlopt_optimize(handle(), x.data(), &value);
    if (failure_) std::rethrow_exception(failure_);
    if (result == NLOPT_OUT_OF_MEMORY) throw std::bad_alloc();
    if (result == NLOPT_INVALID_ARGS) throw NumericalError("NLopt refused its arguments");
  }

 private:
  static double callback(unsigned size, const double* x, double* gradient, void* self) {
    auto& run = *static_cast<Run*>(self);
    const std::span slope(gradient, gradient == nullptr ? 0 : size);
    // L-BFGS notices a stop only after its line search, so the rest of that gets no work.
    if (!run.finished()) {
      try {
        return run.evaluate({x, size}, slope);
      } catch (...) {
        run.failure_ = std::current_exception();
      }
    }
    nlopt_force_stop(run.handle());
    std::ranges::fill(slope, 0);
    return std::numeric_limits<float>::max();
  }

  bool finished() const {
    const int done = count(records_);
    return failure_ || done >= evaluations_ ||
           (done > 2 * stall_window &&
            records_[done - 1 - stall_window] - records_.back() < least_gain_);
  }

  double evaluate(std::span<const double> x, std::span<double> gradient) {
    double value = loss_(x, gradient);
    const double record = records_.empty() ? infinity : records_.back();
    if (!std::isfinite(value)) {
      value = records_.empty() ? 0 : record + 10;
      std::ranges::fill(gradient, 0);
    }
    if (value < record) best_.assign(x.begin(), x.end());
    records_.push_back(std::min(value, record));
    for (double& slope : gradient) slope *= scale_;
    return scale_ * (value - records_.front());
  }

  std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> handle_;
  Loss loss_;
  Vector& best_;
  int evaluations_;
  double scale_ = 1;
  double least_gain_ = 0;
  Vector records_;  ///< The best value after each evaluation.
  std::exception_ptr failure_;
};

}  // namespace

void descend(Loss loss, Vector& x, const DescentLimits& limits) {
  Run run(NLOPT_LD_LBFGS, loss, x, limits.evaluations);
  nlopt_set_vector_storage(run.handle(), lbfgs_storage);
  run.optimize(limits.first_step, limits.least_gain);
}

void search_simplex(Loss loss, Vector& x, const SimplexLimits& limits) {
  Run run(NLOPT_LN_NELDERMEAD, loss, x, limits.evaluations);
  nlopt_set_lower_bounds(run.handle(), limits.lower.data());
  nlopt_set_upper_bounds(run.handle(), limits.upper.data());
  nlopt_set_initial_step(run.handle(), limits.first_steps.data());
  nlopt_set_xtol_abs1(run.handle(), limits.resolution);
  run.optimize();
}

}  // namespace edgetune::detail
