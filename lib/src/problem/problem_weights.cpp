#include "problem/problem_weights.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "network/graph.hpp"
#include "network/grouping.hpp"
#include "network/heuristics.hpp"
#include "network/weighting.hpp"
#include "problem/qp/blocks.hpp"

namespace edgetune::detail {
namespace {

/// What becomes of the links that a grouping leaves out.
enum class Unused { left, paired };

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
                    Grouping grouping, Unused unused) {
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
  Groups groups = make_groups(NetworkData::of(part), grouping);
  if (unused == Unused::paired) groups = with_all_links(std::move(groups), part.edges());
  return relabelled(std::move(groups), set.holders, problem.nodes.node_count);
}

Weighting coordinator_weights(const ProblemData& problem) {
  const Holdings& holdings = problem.holdings;
  Weighting weighting{
      .groups = {.node_count = holdings.node_count()}, .name = "uniform", .shared = {{}}};
  std::vector<int> members;
  std::vector<bool> is_listed(holdings.variable_count);
  for (int node = 0; node < holdings.node_count(); ++node) {
    if (holdings.shared_places(node).empty()) continue;
    members.push_back(node);
    SharedVariables& own = weighting.by_member.emplace_back();
    for (const int place : holdings.shared_places(node)) {
      const int variable = holdings.of(node)[place];
      own.variables.push_back(problem.variable_names[variable]);
      if (!is_listed[variable]) weighting.shared[0].variables.push_back(own.variables.back());
      is_listed[variable] = true;
    }
  }
  weighting.groups.add(members);
  weighting.weights.assign(members.size(), 1);
  return weighting;
}

Weighting uniform_weights(const ProblemData& problem, Grouping grouping,
                          Unused unused = Unused::left) {
  if (grouping == Grouping::coordinator && !problem.network) return coordinator_weights(problem);
  Weighting weighting{.groups = {.node_count = problem.nodes.node_count}, .name = "uniform"};
  const std::vector<VariableSet> sets = shared_sets(problem.holdings);
  const Graph graph = problem.network ? graph_of(NetworkData::of(*problem.network)) : Graph(0, {});
  for (const VariableSet& set : sets) {
    Groups groups;
    if (problem.network) {
      groups = groups_among(problem, graph, set, grouping, unused);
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

/// Where each member's variables stand among its group's.
Sharing::Lists parts_of(const ProblemData& problem, const Weighting& weighting,
                        const Sharing::Lists& variables) {
  const Groups& groups = weighting.groups;
  Sharing::Lists parts(weighting.by_member.size());
  for (int j = 0; j < groups.size() && !parts.empty(); ++j) {
    std::unordered_map<std::string_view, int> places;
    for (const int variable : variables[j % variables.size()])
      places.emplace(problem.variable_names[variable], count(places));
    std::vector<bool> is_brought(places.size());
    for (int k = groups.offsets[j]; k < groups.offsets[j + 1]; ++k) {
      for (const std::string& name : weighting.by_member[k].variables) {
        if (!places.contains(name))
          refuse("a member of group {} brings '{}', which is not among its variables", j, name);
        parts[k].push_back(places[name]);
      }
      if (parts[k].empty()) parts[k] = indices(count(places));
      for (const int place : parts[k]) is_brought[place] = true;
    }
    for (const auto& [name, place] : places) {
      if (!is_brought[place]) refuse("no member of group {} brings its variable '{}'", j, name);
    }
  }
  return parts;
}

void validate_metrics(const ProblemData& problem, const Sharing& sharing,
                      const Penalties& penalties) {
  for (int k = 0; k < sharing.incidence_count(); ++k) {
    const int j = sharing.group_of[k];
    const ConstSpan metric = penalties.metric_of(sharing, k);
    const int size = sharing.size_of(k);
    const bool is_known = k > 0 && size == sharing.size_of(k - 1) &&
                          metric.data() == penalties.metric_of(sharing, k - 1).data();
    if (metric.empty() || is_known) continue;
    const std::string owner = penalties.by_member
                                  ? fmt::format("node '{}' in group {}",
                                                problem.nodes.name_of(sharing.groups.members[k]), j)
                                  : fmt::format("group {}", j);
    validate_metric(metric, size, owner);
    if (count(metric) > size && problem.richest_metric() < Metric::matrix)
      refuse("{} has a matrix metric, which the problem's solver does not take", owner);
    if (problem.richest_metric() == Metric::scalar)
      refuse("{} has a metric, but the problem's local step takes only one penalty", owner);
  }
}

/// Every copy of a variable must be joined to the others, or the nodes would never agree on it.
void require_agreement(const ProblemData& problem, const BoundWeights& bound) {
  const Sharing& sharing = bound.sharing;
  Components joined(sharing.copy_count());
  std::vector<int> copy_in_slot(sharing.slot_begin.back(), -1);
  for (int k = 0; k < sharing.incidence_count(); ++k) {
    const int j = sharing.group_of[k];
    for (int e = sharing.entry_begin[k]; e < sharing.entry_begin[k + 1]; ++e) {
      const int slot = sharing.slot[e];
      if (sharing.copy[e] < 0) {
        refuse("it was made for other variables: node '{}' is in group {}, but does not share '{}'",
               problem.nodes.name_of(sharing.groups.members[k]), j,
               problem.variable_names[bound.variables[j % bound.variables.size()]
                                                     [slot - sharing.slot_begin[j]]]);
      }
      if (copy_in_slot[slot] < 0) copy_in_slot[slot] = sharing.copy[e];
      joined.join(sharing.copy[e], copy_in_slot[slot]);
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

Metric usual_tuning_shape(const ProblemData& problem) {
  return std::min(problem.richest_metric(),
                  Blocks::of(problem) ? Metric::diagonal : Metric::matrix);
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

Weighting redundant_weights(const ProblemData& problem, Grouping grouping) {
  return uniform_weights(problem, grouping, Unused::paired);
}

std::string_view name_of_groups(const ProblemData& problem, const Groups& groups) {
  if (!problem.network) {
    return are_same_groups(uniform_weights(problem, Grouping::greedy).groups, groups) ? "shared"
           : are_same_groups(coordinator_weights(problem).groups, groups) ? "coordinator"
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
  const auto variables = variables_of(problem, weighting);
  const auto parts = parts_of(problem, weighting, variables);
  BoundWeights bound{variables,
                     parts,
                     {problem.holdings, weighting.groups, variables, parts},
                     {.weights = weighting.weights, .by_member = !parts.empty()}};
  require_agreement(problem, bound);
  for (const SharedVariables& owner : parts.empty() ? weighting.shared : weighting.by_member)
    bound.penalties.metrics.push_back(owner.metric);
  validate_metrics(problem, bound.sharing, bound.penalties);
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
  std::vector<SharedVariables>& owners =
      penalties.by_member ? weighting.by_member : weighting.shared;
  if (penalties.by_member) {
    owners.resize(weighting.weights.size());
    for (int j = 0; j < weighting.groups.size(); ++j) {
      SharedVariables& group = weighting.shared[j % weighting.shared.size()];
      group.metric.clear();
      for (SharedVariables& member : slice(owners, weighting.groups.offsets, j)) {
        if (member.variables.empty()) member.variables = group.variables;
      }
    }
  } else {
    for (SharedVariables& member : weighting.by_member) member.metric.clear();
    if (owners.size() < penalties.metrics.size()) owners.resize(penalties.metrics.size(), common);
  }
  for (int j = 0; j < count(owners); ++j)
    owners[j].metric.assign(penalties.metric(j).begin(), penalties.metric(j).end());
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
