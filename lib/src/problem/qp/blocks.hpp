// A large node often falls apart into blocks that no cost and no constraint joins, such as the
// hours of a limit on a sum. Under a diagonal penalty each is a QP of its own, and dense work on
// all of them costs far less than on the whole.
#pragma once

#include "problem/instance.hpp"
#include "problem/problem_data.hpp"

namespace edgetune::detail {

class Blocks {
 public:
  struct Part {
    int node;
    std::vector<int> places{};  ///< Among the node's variables,
    std::vector<int> rows{};    ///< its constraints,
    std::vector<int> copies{};  ///< and its copies.
  };

  /// The parts must be in the order of their nodes.
  Blocks(const ProblemData& whole, std::vector<Part> parts);
  /// Null where no node is worth the splitting.
  static std::unique_ptr<const Blocks> of(const ProblemData& problem);

  /// The same problem with a node for each block, under the name of the node that it is part of.
  const ProblemData& split() const { return split_; }
  /// From an instance of `split` to one of the whole nodes, which takes only diagonal penalties.
  std::shared_ptr<Instance> joined(std::shared_ptr<const Instance> instance) const;

 private:
  struct Joined;
  class Steps;

  static std::vector<Part> parts_of(const ProblemData& problem, int node);
  InstanceTable::Changes changes_from(const InstanceTable& whole, int instance) const;

  std::vector<Part> parts_;
  std::vector<int> part_begin_{0};  ///< For each whole node.
  std::vector<int>
      value_places_;  ///< Where each of the parts' values stands among the whole nodes',
  std::vector<int> copy_places_;  ///< and each of their copies.
  ProblemData split_;
};

}  // namespace edgetune::detail
