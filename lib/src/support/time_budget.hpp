#pragma once

#include <edgetune/error.hpp>

#include <algorithm>

#include "support/context.hpp"

namespace edgetune::detail {

/// Shares a time limit among the phases of a design. After a stop, each later phase still gets a
/// moment, which on all but large networks is enough to finish it.
class TimeBudget {
 public:
  TimeBudget(Context& context, double time_limit) : context_(context), time_limit_(time_limit) {}

  /// From now on, a share is one of the `index`th of so many equal parts of the time.
  void enter_part(int index, int parts) { std::tie(part_, parts_) = std::tie(index, parts); }

  void run_until(double share, FunctionRef<void()> phase) {
    constexpr double moment = 0.3;
    const double grace = cut_short_ ? context_.elapsed() + moment : 0;
    context_.allow_until(
        context_.interrupted() ? grace : std::max((part_ + share) / parts_ * time_limit_, grace));
    try {
      phase();
    } catch (const Cancelled&) {
      cut_short_ = true;
    }
  }

  bool is_cut_short() const { return cut_short_; }

  Status status(Status unhurried) const {
    if (context_.interrupted()) return Status::interrupted;
    return cut_short_ ? Status::time_limit : unhurried;
  }

 private:
  Context& context_;
  double time_limit_;
  int part_ = 0;
  int parts_ = 1;
  bool cut_short_ = false;
};

}  // namespace edgetune::detail
