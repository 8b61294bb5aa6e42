#include <algorithm>

#include "problem/instance_maker.hpp"
#include "problem/problem_builder.hpp"

namespace edgetune {
namespace detail {
namespace {

// Nothing is known of a user's solver. This is about 30 microseconds, a small QP in a package.
constexpr double work_of_a_callback = 1e5;

QuadraticFields fields_of(const QuadraticNode& node) {
  const auto given = [](const auto& field) {
    return field == std::decay_t<decltype(field)>() ? std::nullopt : std::optional(field);
  };
  return {given(node.P), given(node.q), given(node.A), given(node.l), given(node.u)};
}

}  // namespace

ConsensusProblem ProblemData::seal(ProblemData data) {
  return ConsensusProblem(std::make_shared<const ProblemData>(std::move(data)));
}

std::string ProblemData::place_of(int node, int instance) const {
  return fmt::format("{}: node '{}'{}", place_in(nodes.origin, lines.empty() ? 0 : lines[node]),
                     nodes.name_of(node),
                     instance_count() > 1 ? fmt::format(" in instance {}", instance + 1) : "");
}

}  // namespace detail

using namespace detail;

ConsensusProblem::ConsensusProblem(std::shared_ptr<const ProblemData> data)
    : data_(std::move(data)) {}

ConsensusProblem ConsensusProblem::from_quadratics(
    const std::vector<QuadraticNode>& nodes,
    const std::vector<std::vector<QuadraticNode>>& instances) {
  ProblemBuilder builder("the problem");
  for (const QuadraticNode& node : nodes)
    builder.add_node(node.name, node.variables, fields_of(node));
  for (const auto& changes : instances) {
    builder.begin_instance();
    for (const QuadraticNode& node : changes) {
      const auto is_same = [&](const QuadraticNode& base) {
        return base.name == node.name && base.variables == node.variables;
      };
      if (!node.variables.empty() && std::ranges::none_of(nodes, is_same)) {
        refuse("node '{}': an instance cannot change its variables", node.name);
      }
      builder.change_node(node.name, fields_of(node));
    }
  }
  return ProblemData::seal(std::move(builder).finish());
}

ConsensusProblem ConsensusProblem::from_solver(const std::vector<NodeVariables>& nodes,
                                               LocalSolver solver, int instance_count,
                                               Metric metric) {
  if (!solver) refuse("the problem has no solver");
  if (instance_count < 1) refuse("instance_count must be at least 1, not {}", instance_count);
  ProblemBuilder builder("the problem");
  for (const auto& [name, variables] : nodes) builder.add_node(name, variables);
  return ProblemData::seal(
      std::move(builder).finish({std::move(solver), instance_count, metric, work_of_a_callback}));
}

int ConsensusProblem::node_count() const {
  return data_->nodes.node_count;
}

std::string ConsensusProblem::node_name(int node) const {
  return data_->nodes.name_of(checked_node(node, node_count()));
}

const std::vector<std::string>& ConsensusProblem::variables() const {
  return data_->variable_names;
}

std::span<const int> ConsensusProblem::variables_of(int node) const {
  return data_->holdings.of(checked_node(node, node_count()));
}

int ConsensusProblem::shared_count() const {
  return static_cast<int>(std::ranges::count_if(
      data_->holdings.holders(), [](const auto& holders) { return holders.size() > 1; }));
}

int ConsensusProblem::instance_count() const {
  return data_->instance_count();
}

const std::string& ConsensusProblem::origin() const {
  return data_->nodes.origin;
}

const std::vector<std::string>& ConsensusProblem::notes() const {
  return data_->nodes.notes;
}

void ConsensusProblem::check(const Control& control) const {
  Context context(control);
  InstanceMaker(*data_, context, Metric::diagonal).check_nodes(indices(instance_count()));
}

}  // namespace edgetune
