#include "split/splitter.hpp"

#include "network/centre.hpp"
#include "network/routes.hpp"
#include "network/weighting.hpp"
#include "problem/sharing.hpp"

namespace edgetune::detail {
namespace {

const Weighting& checked(const Weighting& weighting, const NetworkData& nodes, bool adapts) {
  if (!adapts && (!weighting.gamma || !weighting.theta))
    refuse("an agent needs gamma and theta, and these weights lack them: use `design`, or `adapt`");
  if (weighting.groups.node_count != nodes.node_count)
    refuse("the weights have {} nodes, not {}", weighting.groups.node_count, nodes.node_count);
  validate_values(weighting);
  return weighting;
}

}  // namespace

Splitter::Splitter(const NetworkData& nodes, const Weighting& weighting,
                   const AgentOptions& options)
    : nodes_(nodes),
      weighting_(checked(weighting, nodes, options.adapt)),
      options_(options),
      graph_(bipartite_graph(weighting.groups)),
      gamma_(weighting.gamma.value_or(1)),
      theta_(weighting.theta.value_or(usual_tuning_theta(!weighting.shared.empty()))),
      mean_weight_(mean(weighting.weights)) {
  if (options.metric && !options.adapt)
    refuse("`metric` needs `adapt`, since a design has its own");
  if (options.diameter) require_positive("diameter", *options.diameter);
  require_positive("dimension", options.dimension);
  number_variables();
  if (names_.empty()) {
    Components parts(nodes.node_count);
    parts.join(weighting.groups);
    if (parts.count() > 1) refuse("the groups do not connect all nodes, so they could never agree");
  }
  check_metrics();
  const int own_diameter = diameter_bound(weighting.groups);
  options_.diameter = std::max(options.diameter.value_or(1), own_diameter);
  if (options.adapt) {
    const Metric usual = weighting.gamma || names_.empty() ? Metric::scalar : Metric::matrix;
    rule_ = {std::min(options.metric.value_or(usual), Metric::matrix),
             weighting.gamma ? time_to_cross(own_diameter, theta_) : 0};
    shape_ = std::max(shape_, rule_->shape);
  }
  fingerprint_ = fingerprint();
}

const SharedVariables& Splitter::shared_in(int group) const {
  static const SharedVariables none;
  return weighting_.shared.empty() ? none : weighting_.shared[group % weighting_.shared.size()];
}

int Splitter::size_of(int group) const {
  return names_.empty() ? options_.dimension : count(shared_in(group).variables);
}

void Splitter::number_variables() {
  for (const SharedVariables& group : weighting_.shared) {
    for (const std::string& name : group.variables) {
      if (numbers_.emplace(name, count(names_)).second) names_.push_back(name);
    }
  }
  if (names_.empty()) return;
  for (int j = 0; j < count(weighting_.shared); ++j) {
    if (shared_in(j).variables.empty()) refuse("group {} must name its variables, as others do", j);
  }
  for (int node = 0; node < nodes_.node_count && holds_all_; ++node) {
    holds_all_ = graph_.degree(node) > 0 &&
                 (weighting_.shared.size() == 1 || variables_of(node).size() == names_.size());
  }
}

void Splitter::check_metrics() {
  const auto check = [&](ConstSpan metric, int group) {
    const int size = size_of(group);
    validate_metric(metric, size, fmt::format("group {}", group));
    if (!metric.empty())
      shape_ = std::max(shape_, count(metric) > size ? Metric::matrix : Metric::diagonal);
  };
  const Groups& groups = weighting_.groups;
  if (weighting_.by_member.empty()) {
    for (int j = 0; j < count(weighting_.shared); ++j) check(shared_in(j).metric, j);
    return;
  }
  for (int j = 0; j < groups.size(); ++j) {
    for (const auto& [variables, metric] : slice(weighting_.by_member, groups.offsets, j)) {
      if (!variables.empty() && !std::ranges::is_permutation(variables, shared_in(j).variables)) {
        refuse(
            "agents do not run a coordinator, whose members bring different variables: design "
            "without `grouping=coordinator`");
      }
      check(metric, j);
    }
  }
}

std::uint32_t Splitter::fingerprint() const {
  agent::Hash hash;
  const auto add = [&](const SharedVariables& shared) {
    for (const std::string& name : shared.variables) hash.text(name);
    for (const double entry : shared.metric) hash.number(entry);
  };
  hash.number(theta_)
      .word(rule_ ? 1 + static_cast<int>(rule_->shape) : 0)
      .word(names_.empty() ? options_.dimension : 0);
  for (int node = 0; node < nodes_.node_count; ++node) hash.text(nodes_.name_of(node));
  for (const auto* numbers :
       {&weighting_.groups.offsets, &weighting_.groups.members, &weighting_.groups.centers}) {
    for (const int number : *numbers) hash.word(number);
  }
  for (const double weight : weighting_.weights) hash.number(gamma_ * weight);
  std::ranges::for_each(weighting_.by_member.empty() ? weighting_.shared : weighting_.by_member,
                        add);
  return hash.low_half();
}

std::vector<int> Splitter::variables_of(int node) const {
  if (names_.empty()) return indices(options_.dimension);
  std::vector<int> held;
  for (const int vertex : graph_.neighbors(node)) {
    for (const std::string& name : shared_in(vertex - nodes_.node_count).variables)
      held.push_back(numbers_.at(name));
  }
  std::ranges::sort(held);
  held.erase(std::unique(held.begin(), held.end()), held.end());
  return held;
}

Vector Splitter::own_metric(int group, int incidence) const {
  if (weighting_.by_member.empty()) return {};
  const SharedVariables& own = weighting_.by_member[incidence];
  if (own.metric.empty() || own.variables.empty()) return own.metric;
  const auto& order = shared_in(group).variables;
  std::vector<int> places(order.size());
  std::ranges::transform(own.variables, places.begin(), [&](const std::string& name) {
    return static_cast<int>(std::ranges::find(order, name) - order.begin());
  });
  Vector metric(own.metric.size());
  add_penalty(own.metric, 1, count(places), places,
              metric.size() > places.size() ? places.size() : 0, metric.data());
  return metric;
}

/// Incidence k sends on channel 2k, and its centre answers on 2k + 1.
agent::Group Splitter::side_of(int group, int incidence, const std::vector<int>& variables) const {
  using agent::Role;
  const Groups& groups = weighting_.groups;
  const bool tunes_metrics = rule_ && rule_->shape != Metric::scalar;
  const auto weight_of = [&](int k) {
    agent::Weight own{gamma_ * weighting_.weights[k], own_metric(group, k)};
    if (tunes_metrics)
      own.metric = rule_->shaped(
          weighting_.by_member.empty() ? shared_in(group).metric : own.metric, size_of(group));
    return own;
  };
  const int centre = centre_of(groups, group);
  agent::Group side;
  side.role = centre == Groups::no_center           ? Role::pair
              : centre == groups.members[incidence] ? Role::centre
                                                    : Role::member;
  if (names_.empty()) side.places = variables;
  for (const std::string& name : shared_in(group).variables) {
    side.places.push_back(static_cast<int>(std::ranges::lower_bound(variables, numbers_.at(name)) -
                                           variables.begin()));
  }
  side.penalty = weight_of(incidence);
  side.shares_metric = weighting_.by_member.empty() && !tunes_metrics;
  if (side.shares_metric) side.penalty.metric = shared_in(group).metric;
  if (rule_) {
    side.sends = tunes_metrics ? agent::Sends::all : agent::Sends::weight;
    side.tuner.emplace(*rule_, side.penalty.weight, side.penalty.metric, side.size());
  }
  const std::uint32_t own = 2U * incidence;
  if (side.role == Role::member) {
    side.peers = {{nodes_.name_of(centre), own + 1, own}};
    return side;
  }
  for (int k = groups.offsets[group]; k < groups.offsets[group + 1]; ++k) {
    if (k == incidence) continue;
    side.peers.push_back({nodes_.name_of(groups.members[k]), 2U * k,
                          side.role == Role::pair ? own : 2U * k + 1, weight_of(k)});
  }
  return side;
}

Agent Splitter::agent_of(int node) const {
  auto made = std::make_unique<agent::Node>();
  const std::vector<int> variables = variables_of(node);
  made->name = nodes_.name_of(node);
  for (int c = 0; c < count(variables) && !names_.empty(); ++c)
    made->variables.emplace_back(names_[variables[c]]);
  if (options_.dimension != 1 && options_.dimension != count(variables)) {
    refuse("the design gives node '{}' {} variables, so leave out `dimension`", made->name,
           variables.size());
  }
  made->design = fingerprint_;
  made->shape = shape_;
  made->rule = rule_;
  made->holds_all = holds_all_;
  made->rho = gamma_ * mean_weight_;
  made->theta = theta_;
  AgentOptions own = options_;
  own.dimension = count(variables);
  made->set_options(own);
  for (int entry = graph_.begin[node]; entry < graph_.begin[node + 1]; ++entry) {
    made->groups.push_back(
        side_of(graph_.neighbor[entry] - nodes_.node_count, graph_.edge[entry], variables));
  }
  made->prepare();
  return Agent(std::move(made));
}

Agent Splitter::agent_of(std::string_view name) const {
  for (int node = 0; node < nodes_.node_count; ++node) {
    if (nodes_.name_of(node) == name) return agent_of(node);
  }
  refuse("the design has no node '{}'", name);
}

}  // namespace edgetune::detail
