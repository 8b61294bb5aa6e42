#pragma once

#include <edgetune/design.hpp>

#include "design/designer.hpp"
#include "evaluate/problem_study.hpp"

namespace edgetune::detail {

/// Refuses a metric that the problem's solver does not take.
void validate_metric(const ProblemData& problem, std::optional<Metric> wanted);

/// The search through ever richer metrics, on one study. What it has found stays usable when it is
/// stopped.
struct ProblemSearch {
  /// The study must outlive it. Without rivals it still starts from one rho.
  ProblemSearch(ProblemStudy& study, const Goal& goal, int most_iterations = 0,
                bool has_rivals = true);

  /// Up to the wanted metric. Without one, to the solver's richest, but large groups stay diagonal.
  void run(std::optional<Metric> wanted, Metric of_solver, bool symmetric);

  ProblemStudy& study;
  Evaluator evaluator;
  Rivals rivals;
  Designer designer;
  Metric richest = Metric::scalar;  ///< Of the latest run.
};

}  // namespace edgetune::detail
