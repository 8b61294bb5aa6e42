#pragma once

#include <set>

#include "problem/problem_data.hpp"
#include "problem/qp/blocks.hpp"
#include "problem/qp/central.hpp"
#include "problem/qp/quadratic_instance.hpp"
#include "problem/qp/variation.hpp"

namespace edgetune::detail {

/// How far variations stray from the given instances.
enum class Reach {
  faithful,  ///< As much as they differ from each other: to predict how new ones will do.
  wide       ///< Farther, and in more ways: so that a design does not depend on their details.
};

/// The instances that equal no earlier one.
std::vector<int> distinct_instances(const ProblemData& problem, Context& context);

/// Makes a problem's instances ready to run, and variations of them. They must not outlive it.
class InstanceMaker {
 public:
  /// Where the `richest` penalty will be a diagonal, large nodes are solved in blocks.
  InstanceMaker(const ProblemData& problem, Context& context, Metric richest = Metric::member);

  /// Refuses a node that is infeasible or unbounded alone in one of these instances.
  void check_nodes(const std::vector<int>& which);

  /// Checks the nodes, and throws Infeasible where they cannot agree. Either every instance gets a
  /// solution that can measure an error of `tolerance`, or none does.
  Instances given(const std::vector<int>& which, double tolerance);

  /// Feasible instances that resemble these, measured as those of the last call of `given` are. A
  /// black box has no data to vary, so its costs are tilted, by a share of `gradients`, which has
  /// one typical value a copy.
  Instances variations(const std::vector<int>& which, int how_many, Reach reach, Random random,
                       const Vector& gradients);

  /// The instance as the solvers see it, once it has been checked, and its units.
  const Quadratics& equilibrated(int instance) const { return equilibrated_.at(instance); }
  const Units& units() const { return equilibration_.units(); }

  /// What had to be changed, to undo the rounding of the data.
  std::vector<std::string> notes() const;

 private:
  /// The instance, equilibrated and with each node's rounding undone.
  Quadratics checked(int instance);
  void check_node(int instance, int node, Quadratic& qp, Magnitude magnitude);
  /// Undoes the rounding between the nodes, where that is all that keeps them from a solution.
  CentralSolution solved(int instance);
  void note_moved_bounds(const std::string& place, double move);
  /// Finds the coordinates that this QP needs, unless they are known. Threads may call it at once
  /// for different nodes, or for any where they are known.
  std::shared_ptr<const Coordinates> coordinates_for(int node, const Quadratic& qp) const;
  std::shared_ptr<QuadraticInstance> condense(const Quadratics& nodes, Magnitude magnitude) const;
  /// With its check, and with its solution where runs are measured by that.
  std::shared_ptr<Instance> solved_instance(const Quadratics& nodes,
                                            const CentralSolution& central) const;
  void explain_no_solution(int instance, const CentralSolution& central) const;
  /// In the user's units, one value a copy.
  Vector shared_values(const Vector& equilibrated) const;
  /// True where the central solution can measure an error of that size.
  bool is_unique(const CentralSolution& central, double accuracy) const;
  /// With `doubts`, it rejects an attempt whose solution is not unique, and counts it there.
  std::shared_ptr<Instance> varied(const std::vector<int>& which, Variation how, Random random,
                                   std::atomic<int>* doubts) const;
  double excess_shift(const Vector& solution, double spread) const;
  Vector tilt(const Vector& gradients, Random random) const;

  std::unique_ptr<const Blocks> blocks_;
  const ProblemData& problem_;  ///< With blocks, the split one.
  const Holdings& holdings_;
  Context& context_;
  Equilibration equilibration_;
  std::map<int, Quadratics> equilibrated_;
  mutable std::vector<std::vector<std::shared_ptr<const Coordinates>>> coordinates_;
  std::mutex noting_;
  std::set<std::string> notes_;
  std::vector<Vector> solutions_;  ///< Of the given instances, where all are roughly unique.
  double accuracy_ = 0;            ///< 0 where runs are measured by their residuals.
};

}  // namespace edgetune::detail
