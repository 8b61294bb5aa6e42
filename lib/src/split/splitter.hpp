#pragma once

#include <unordered_map>

#include "agent/node.hpp"
#include "network/network_data.hpp"

namespace edgetune::detail {

/// Checks a design once, and then makes any node's agent.
class Splitter {
 public:
  /// The arguments must outlive it. A problem's weights must name their variables.
  Splitter(const NetworkData& nodes, const Weighting& weighting, const AgentOptions& options);

  Agent agent_of(int node) const;
  Agent agent_of(std::string_view name) const;
  int diameter() const { return *options_.diameter; }

 private:
  const SharedVariables& shared_in(int group) const;
  int size_of(int group) const;
  void number_variables();
  void check_metrics();
  std::uint32_t fingerprint() const;

  /// The numbers of its variables, in rising order.
  std::vector<int> variables_of(int node) const;
  /// A member's own metric, in the order of its group's variables.
  Vector own_metric(int group, int incidence) const;
  agent::Group side_of(int group, int incidence, const std::vector<int>& variables) const;

  const NetworkData& nodes_;
  const Weighting& weighting_;
  AgentOptions options_;
  Graph graph_;  ///< Of nodes and groups.
  double gamma_;
  double theta_;
  double mean_weight_;
  std::optional<TuningRule> rule_;
  std::vector<std::string_view> names_;  ///< Of all variables, in the order of first mention.
  std::unordered_map<std::string_view, int> numbers_;
  Metric shape_ = Metric::scalar;
  bool holds_all_ = true;
  std::uint32_t fingerprint_ = 0;
};

}  // namespace edgetune::detail
