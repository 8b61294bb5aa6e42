#include "problem/problem_weights.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "network/graph.hpp"
#include "network/grouping.hpp"
#include "network/heuristics.hpp"
#include "network/weighting.hpp"

namespace edgetune::detail {
namespace {

struct VariableSet {
  std::vector<int> holders;
  std::vector<int> variables;
};

std::vector<VariableSet> shared_sets(const Holdings& holdings) {
  std::vector<VariableSet> sets;
  std::map<std::vector<int>, int> index;
  int variable = 0;
  for (const std::vector<int>& holders : holdings.holders()) {
    if (holders.size() > 1) {
      const auto [entry, is_new] = index.try_emplace(holders, count(sets));
      if (is_new) sets.push_back({holders, {}});
      sets[entry->second].variables.push_back(variable);
    }
    ++variable;
  }
  return sets;
}

/// The groups among one set's holders. They keep the network's order, which settles ties.
Groups groups_among(const ProblemData& problem, const Graph& graph, VariableSet set,
                    Grouping grouping) {
  std::ranges::sort(set.holders, {}, [&](int node) { return problem.in_network[node]; });
  std::vector<int> kept;
  for (const int node : set.holders) kept.push_back(problem.in_network[node]);
  const Network part = induced(NetworkData::of(*problem.network), graph, kept);
  if (part.component_count() > 1) {
    Components components = components_of(NetworkData::of(part));
    int apart = 1;
    while (components.root(apart) == 0) ++apart;
    refuse(
        "{} does not connect the holders of '{}': no path through them leads from node '{}' to "
        "node '{}'",
        NetworkData::of(*problem.network).origin, problem.variable_names[set.variables[0]],
        problem.nodes.name_of(set.holders[0]), problem.nodes.name_of(set.holders[apart]));
  }
  return relabelled(make_groups(NetworkData::of(part), grouping), set.holders,
                    problem.nodes.node_count);
}

Weighting uniform_weights(const ProblemData& problem, Grouping grouping) {
  Weighting weighting{.groups = {.node_count = problem.nodes.node_count}, .name = "uniform"};
  const std::vector<VariableSet> sets = shared_sets(problem.holdings);
  const Graph graph = problem.network ? graph_of(NetworkData::of(*problem.network)) : Graph(0, {});
  for (const VariableSet& set : sets) {
    Groups groups;
    if (problem.network) {
      groups = groups_among(problem, graph, set, grouping);
    } else {
      groups.add(set.holders);
    }
    for (int j = 0; j < groups.size(); ++j) weighting.groups.add(groups[j], groups.centers[j]);
    SharedVariables shared;
    for (const int variable : set.variables)
      shared.variables.push_back(problem.variable_names[variable]);
    weighting.shared.resize(sets.size() == 1 ? 1 : weighting.groups.size(), shared);
  }
  weighting.weights.assign(weighting.groups.members.size(), 1);
  return weighting;
}

Groups in_network(const ProblemData& problem, const Groups& groups) {
  return relabelled(groups, problem.in_network, problem.network->node_count());
}

/// In the order of the first member's variables.
std::vector<int> common_variables(const Holdings& holdings, std::span<const int> members) {
  std::unordered_map<int, int> holders;
  for (const int node : members) {
    for (const int variable : holdings.of(node)) ++holders[variable];
  }
  std::vector<int> common;
  std::ranges::copy_if(holdings.of(members[0]), std::back_inserter(common),
                       [&](int variable) { return holders[variable] == count(members); });
  return common;
}

std::vector<std::vector<int>> variables_of(const ProblemData& problem, const Weighting& weighting) {
  const Holdings& holdings = problem.holdings;
  const bool is_full =
      holdings.copy_count() == std::int64_t{holdings.variable_count} * holdings.node_count();
  const auto& shared = weighting.shared;
  const bool are_named = !shared.empty() && !shared[0].variables.empty();
  const int lists = shared.size() <= 1 && (is_full || are_named) ? 1 : weighting.groups.size();
  std::unordered_map<std::string_view, int> index;
  for (const std::string& name : problem.variable_names) index.emplace(name, count(index));

  std::vector<std::vector<int>> variables(lists);
  for (int j = 0; j < lists; ++j) {
    if (shared.empty() || shared[j % shared.size()].variables.empty()) {
      variables[j] = common_variables(holdings, weighting.groups[j]);
      if (variables[j].empty()) refuse("the members of group {} have no variables in common", j);
      continue;
    }
    for (const std::string& name : shared[j].variables) {
      const auto found = index.find(name);
      if (found == index.end()) {
        refuse("it was made for other variables: group {} has '{}', which {} does not have", j,
               name, problem.nodes.origin);
      }
      variables[j].push_back(found->second);
    }
  }
  return variables;
}

/// Every copy of a variable must be joined to the others, or the nodes would never agree on it.
void require_agreement(const ProblemData& problem, const BoundWeights& bound) {
  const Sharing& sharing = bound.sharing;
  Components joined(sharing.copy_count());
  for (int k = 0; k < count(sharing.group_of); ++k) {
    const int j = sharing.group_of[k];
    const auto copies = slice(sharing.copy, sharing.entry_begin, k);
    for (int c = 0; c < count(copies); ++c) {
      if (copies[c] < 0) {
        refuse("it was made for other variables: node '{}' is in group {}, but does not share '{}'",
               problem.nodes.name_of(sharing.groups.members[k]), j,
               problem.variable_names[bound.variables[j % bound.variables.size()][c]]);
      }
      joined.join(copies[c], sharing.copy[sharing.entry_begin[sharing.groups.offsets[j]] + c]);
    }
  }
  const Holdings& holdings = problem.holdings;
  std::vector<int> first_copy(holdings.variable_count, -1);
  for (int node = 0, copy = 0; node < holdings.node_count(); ++node) {
    for (const int place : holdings.shared_places(node)) {
      const int variable = holdings.of(node)[place];
      if (first_copy[variable] < 0) first_copy[variable] = copy;
      if (joined.root(copy++) == first_copy[variable]) continue;
      refuse("it was made for other variables: no group joins node '{}' to all the holders of '{}'",
             problem.nodes.name_of(node), problem.variable_names[variable]);
    }
  }
}

}  // namespace

std::vector<std::vector<int>> holder_sets(const ProblemData& problem) {
  std::vector<std::vector<int>> holders;
  for (VariableSet& set : shared_sets(problem.holdings)) holders.push_back(std::move(set.holders));
  return holders;
}

Weighting weights_on(const ProblemData& problem, const Groups& groups, Heuristic heuristic,
                     Context& context) {
  if (!problem.network)
    refuse("{} weights need a network beside the problem", to_string(heuristic));
  const NetworkData& network = NetworkData::of(*problem.network);
  require_connected(network);
  if (heuristic == Heuristic::given && network.is_hypergraph &&
      in_network(problem, groups) != network.groups) {
    refuse(
        "a hypergraph's given weights are for its own groups, and the problem's variables make "
        "others");
  }
  Weighting made = Heuristics(network, context).make(heuristic, in_network(problem, groups));
  made.groups = groups;
  return made;
}

Weighting heuristic_weights(const ProblemData& problem, Heuristic heuristic, Grouping grouping,
                            Context& context) {
  Weighting uniform = uniform_weights(problem, grouping);
  if (heuristic == Heuristic::uniform) return uniform;
  Weighting made = weights_on(problem, uniform.groups, heuristic, context);
  made.shared = std::move(uniform.shared);
  return made;
}

std::string_view name_of_groups(const ProblemData& problem, const Groups& groups) {
  if (!problem.network) {
    return are_same_groups(uniform_weights(problem, Grouping::greedy).groups, groups) ? "shared"
                                                                                      : "custom";
  }
  if (!problem.network->edge_count()) return "hypergraph";
  for (const Grouping grouping : {Grouping::greedy, Grouping::edges, Grouping::stars}) {
    if (are_same_groups(uniform_weights(problem, grouping).groups, groups))
      return to_string(grouping);
  }
  return "custom";
}

BoundWeights bind(const ProblemData& problem, const Weighting& weighting) {
  if (weighting.groups.node_count != problem.nodes.node_count) {
    refuse("the problem has {} nodes, but the weights have {}", problem.nodes.node_count,
           weighting.groups.node_count);
  }
  validate_values(weighting);
  if (problem.network) {
    require_links(in_network(problem, weighting.groups), NetworkData::of(*problem.network));
  }
  auto variables = variables_of(problem, weighting);
  BoundWeights bound{
      variables, {problem.holdings, weighting.groups, variables}, {weighting.weights}};
  require_agreement(problem, bound);
  for (const SharedVariables& shared : weighting.shared)
    bound.penalties.metrics.push_back(shared.metric);
  for (int j = 0; j < weighting.groups.size(); ++j) {
    const ConstSpan metric = bound.penalties.metric(j);
    const int size = bound.sharing.dimension(j);
    if (j == 0 || weighting.shared.size() > 1 || size != bound.sharing.dimension(0)) {
      validate_metric(metric, size, fmt::format("group {}", j));
    }
    if (count(metric) > size && problem.richest_metric() != Metric::matrix) {
      refuse("group {} has a matrix metric, which the problem's solver does not take", j);
    }
    if (!metric.empty() && problem.richest_metric() == Metric::scalar) {
      refuse("group {} has a metric, but the problem's local step takes only one penalty", j);
    }
  }
  return bound;
}

Weighting with_named_variables(const ProblemData& problem, Weighting weighting) {
  const BoundWeights bound = bind(problem, weighting);
  weighting.shared.assign(bound.variables.size(), {});
  for (int j = 0; j < count(bound.variables); ++j) {
    for (const int v : bound.variables[j])
      weighting.shared[j].variables.push_back(problem.variable_names[v]);
  }
  return with_penalties(std::move(weighting), bound.penalties);
}

Weighting with_penalties(Weighting weighting, const Penalties& penalties) {
  weighting.weights = penalties.weights;
  const SharedVariables common = weighting.shared.empty() ? SharedVariables() : weighting.shared[0];
  if (weighting.shared.size() < penalties.metrics.size()) {
    weighting.shared.resize(penalties.metrics.size(), common);
  }
  for (int j = 0; j < count(weighting.shared); ++j) {
    weighting.shared[j].metric.assign(penalties.metric(j).begin(), penalties.metric(j).end());
  }
  return weighting;
}

}  // namespace edgetune::detail

namespace edgetune {

Weighting make_weights(const ConsensusProblem& problem, Heuristic heuristic, Grouping grouping,
                       const Control& control) {
  detail::Context context(control);
  return heuristic_weights(detail::ProblemData::of(problem), heuristic, grouping, context);
}

}  // namespace edgetune
