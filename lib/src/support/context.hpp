#pragma once

#include <edgetune/control.hpp>

#include <atomic>
#include <chrono>
#include <mutex>
#include <string>

#include "support/function_ref.hpp"
#include "support/random.hpp"
#include "support/workers.hpp"

namespace edgetune::detail {

/// What OpenMP allows the calling thread, as OMP_NUM_THREADS and threadpoolctl set it. Where that
/// is every core, no more than the control group's quota.
int default_threads();

/// What one library call shares: its threads, its seed, its effort, its clock and its progress
/// callback.
class Context {
 public:
  explicit Context(Control control = {}, Effort effort = Effort::normal);

  int threads() const { return threads_; }
  Effort effort() const { return effort_; }
  Random random(Stream stream) const;
  double elapsed() const;

  /// Every long loop calls this. It throws Cancelled past the deadline or at the user's wish.
  void poll();
  void begin(std::string stage);
  void advance(double fraction);

  /// Lets work go on until `seconds` after the start, also after an interruption.
  void allow_until(double seconds);
  double time_left() const { return deadline_ - elapsed(); }
  bool interrupted() const { return interrupted_; }

  /// Runs task(0) to task(tasks - 1) on the threads, and passes on the first exception.
  /// Inside another parallel loop it runs them in turn.
  void parallel_for(int tasks, FunctionRef<void(int)> task) const;

  /// Splits [0, size) into ranges, in a way that depends on `size` and `work` alone, so that sums
  /// do not depend on the threads. `work` counts multiply-adds; small jobs stay on one thread.
  void for_ranges(int size, double work, FunctionRef<void(int, int)> task) const;
  double sum_ranges(int size, double work, FunctionRef<double(int, int)> task) const;

  /// Of all the runs on a problem's instances so far, forwards and backwards.
  std::atomic<std::int64_t> iterations = 0;

 private:
  Control control_;
  Effort effort_;
  int threads_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::atomic<double> deadline_;
  std::atomic<double> next_report_ = 0;
  std::atomic<double> fraction_ = 0;
  std::atomic<bool> interrupted_ = false;
  std::mutex reporting_;
  std::string stage_;
  mutable Workers workers_;
};

}  // namespace edgetune::detail
