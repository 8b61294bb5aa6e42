// A descent for the worst failure of a link minimizes the intact count plus a share of the count
// after that failure. Beside its usual runs, each step has some with a failed link. A link is drawn
// by a high power of its latest count, which makes their mean a soft maximum.
//
// The result should also beat the best rival while it is intact, and equal penalties after their
// own worst failure. So the share falls while it misses the first, and rises while it misses the
// second.
#pragma once

#include "evaluate/failures.hpp"
#include "evaluate/rivals/rivals.hpp"

namespace edgetune::detail {

class Hardening {
 public:
  /// Some problems that the descent does not see, and how many iterations a look at the failures
  /// may take on them.
  struct Checks {
    Problems problems;
    RunLimits limits;
    double iterations;
  };

  /// The outages must have a spare link, and outlive it.
  Hardening(const Outages& outages, Checks checks, const std::deque<Rival>& rivals);

  /// Looks for the critical links of a candidate afresh. Returns what the descent minimizes.
  double review(const Candidate& candidate);

  /// The latest candidate is slower than equal penalties, after the worst failure of each.
  bool is_too_brittle() const { return worst_ > failure_to_beat_; }
  /// How much more than usual the failures now weigh.
  double emphasis() const { return emphasis_; }

  /// One of those links, by its place.
  int draw(Random& random) const;
  Vector after_failure(int drawn, Vector weights) const;
  /// Takes note of a run's count, over that of an intact run on the same problem. Returns the
  /// weight of its gradient, where the other's is 1.
  double weigh(int drawn, double slowdown);

 private:
  double intact_count(const Candidate& candidate) const;
  std::vector<FailureCount> failures_of(const Candidate& candidate, double intact) const;

  const Outages& outages_;
  Checks checks_;
  double intact_to_beat_ = infinity;
  double failure_to_beat_ = infinity;
  double emphasis_ = 1;
  double intact_ = 1;  ///< These two are of the latest review.
  double worst_ = 0;
  std::vector<FailureCount> critical_;
};

}  // namespace edgetune::detail
