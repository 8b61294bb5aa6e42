#pragma once

#include <edgetune/problem.hpp>

#include <optional>

#include "network/network_data.hpp"
#include "problem/black_box.hpp"
#include "problem/qp/instance_table.hpp"

namespace edgetune::detail {

/// What a ConsensusProblem holds: quadratics, or else a black box.
struct ProblemData {
  static const ProblemData& of(const ConsensusProblem& problem) { return *problem.data_; }
  static ConsensusProblem seal(ProblemData data);

  bool is_black_box() const { return instances.empty(); }
  int instance_count() const {
    return is_black_box() ? black_box.instance_count : count(instances);
  }
  /// A node's solver cannot tell whether its matrix is its own.
  Metric richest_metric() const {
    return is_black_box() && black_box.metric < Metric::matrix ? black_box.metric : Metric::member;
  }
  /// False where the costs are known to be quadratics under equalities alone.
  bool may_have_limits() const {
    return is_black_box() ||
           std::ranges::any_of(instances.first(), [](const Quadratic& qp) { return qp.l != qp.u; });
  }
  /// "FILE, line N: node 'a'", with the instance where there are several.
  std::string place_of(int node, int instance) const;

  NetworkData nodes;       ///< The file's name, the nodes' names and the notes. It has no links.
  std::vector<int> lines;  ///< Where the file has each node; empty without a file.
  std::vector<std::string> variable_names;
  Holdings holdings;
  InstanceTable instances;
  BlackBox black_box;
  std::optional<Network> network;
  std::vector<int> in_network;  ///< Each node's index there.
};

}  // namespace edgetune::detail
