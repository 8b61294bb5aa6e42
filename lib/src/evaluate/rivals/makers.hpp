// Each rival is one file that defines its maker, and one row of the table in rivals.cpp. A maker
// returns the rival's variants, of which the fastest counts, or none where it does not apply.
#pragma once

#include "evaluate/problem_study.hpp"
#include "evaluate/space.hpp"
#include "network/heuristics.hpp"

namespace edgetune::detail {

/// What the rivals are made for. The arguments must outlive it.
struct Subject {
  static Subject of(const DesignSpace& space, Heuristics& heuristics);
  static Subject of(const ProblemSubject& problem);

  /// As published, on its groups. Nothing where it does not apply to them.
  std::function<std::optional<Weighting>(Heuristic)> heuristic;
  const ProblemSubject* problem = nullptr;  ///< Null for a network.
};

using Variants = std::vector<Candidate>;

Variants uniform_weights(const Subject& subject);
Variants one_rho(const Subject& subject);
Variants betweenness(const Subject& subject);
Variants betweenness_max(const Subject& subject);
Variants either_betweenness(const Subject& subject);
Variants residual_balancing(const Subject& subject);
Variants scaled_rho(const Subject& subject);
Variants anderson_acceleration(const Subject& subject);

}  // namespace edgetune::detail
