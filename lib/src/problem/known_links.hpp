#pragma once

#include <edgetune/solve.hpp>

#include "problem/problem_data.hpp"

namespace edgetune::detail {

/// The pairs of nodes that a user may name as a link: a graph's links, and elsewhere any two nodes
/// that share a group or a variable. The input must outlive it.
class KnownLinks {
 public:
  explicit KnownLinks(const NetworkData& network);
  explicit KnownLinks(const ProblemData& problem);

  bool has(int a, int b) const;
  /// "FILE has no link between 'a' and 'b'"
  std::string absence_of(int a, int b) const;
  /// These refuse what is no link.
  void require(int a, int b) const;
  void require(const std::vector<LinkLoss>& losses) const;
  Edge find(std::string_view a, std::string_view b) const;

 private:
  const NetworkData& nodes_;
  const NetworkData* network_;
  std::span<const int> in_network_;  ///< Empty where the nodes are the network's own.
  Graph membership_{0, {}};          ///< Where there is no graph.
};

}  // namespace edgetune::detail
