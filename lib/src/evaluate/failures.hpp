// The runs of a candidate after one link has failed. They start cold, at the same gamma and theta.
// Where there is no time to run every spare link, those with the most criticality are run.
#pragma once

#include "evaluate/study.hpp"
#include "network/routes.hpp"

namespace edgetune::detail {

/// The failures that some groups survive.
struct Outages {
  Routes spare;
  /// Of each of those links, under some penalties. Only the order matters.
  std::function<Vector(const Candidate&, const Routes&)> criticality;
  /// If there is one: a problem with average curvatures, on which chance does not rank the links.
  Problems average_problem{};
};

struct FailureCount {
  int link;  ///< Among the spare ones.
  double iterations;
  bool is_projected;
};

/// For a table.
struct WorstFailure {
  double iterations = not_a_number;
  bool is_estimate = false;
  std::vector<Edge> links{};  ///< The worst few, from the worst on. None where no link is spare.
};

/// For a candidate that takes `length` iterations with all its links. The arguments must outlive
/// it.
class FailureRuns {
 public:
  FailureRuns(const Outages& outages, const Problems& problems, const Candidate& candidate,
              RunLimits limits, double length);

  /// One short run for each link that so many iterations allow, and the worst first.
  std::vector<FailureCount> screen(double iterations) const;
  /// After that, the worst few run on several problems, and for longer.
  WorstFailure worst() const;

 private:
  /// As many links as those iterations can screen. Unless they are all, the likeliest come first.
  std::vector<int> most_critical(double iterations) const;
  std::vector<FailureCount> screen(const std::vector<int>& links, double iterations) const;
  WorstFailure worst_among(std::vector<FailureCount> counts, bool has_run_all) const;
  std::vector<FailureCount> run(const std::vector<int>& links, const Problems& problems,
                                int how_many, double longest) const;

  const Outages& outages_;
  const Problems& problems_;
  const Candidate& candidate_;
  RunLimits limits_;
  double length_;
  std::unique_ptr<const Trials> intact_;
};

/// On the test set, beside the candidate's measurement there. It is unknown where a solve fails.
WorstFailure worst_failure_of(const Study& study, const Outages& outages,
                              const Candidate& candidate, const Measurement& tested);

/// For a row of any table.
template <class Row>
void record_failure(const WorstFailure& failure, Row& row) {
  row.failure_iterations = failure.iterations;
  row.failure_iterations_is_estimate = failure.is_estimate;
  if (!failure.links.empty()) row.critical_link = failure.links.front();
}

}  // namespace edgetune::detail
