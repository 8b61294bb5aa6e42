#pragma once

#include <edgetune/solve.hpp>

#include "problem/instance.hpp"
#include "problem/problem_data.hpp"
#include "problem/sharing.hpp"

namespace edgetune::detail {

/// How the state in which one instance ends becomes the start of the next.
class WarmStarter {
 public:
  /// Refuses a shift that names no variable of the problem. The problem must outlive it.
  WarmStarter(const ProblemData& problem, const Shift& shift);

  /// A node that does not share a variable's source starts its multiplier at 0. Refuses a state
  /// that does not fit.
  Origin after(const State& state, const Sharing& sharing) const;

  const Holdings& holdings;

 private:
  std::vector<int> source_;  ///< For each variable.
};

/// The same instance, which starts there.
std::shared_ptr<Instance> starting_at(Origin origin, std::shared_ptr<const Instance> instance);

/// Refuses a shift without a warm start.
void validate(const WarmStart& start);

}  // namespace edgetune::detail
