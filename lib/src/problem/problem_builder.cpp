#include "problem/problem_builder.hpp"

#include <algorithm>

#include "problem/qp/checks.hpp"
#include "support/limits.hpp"
#include "support/memory.hpp"

namespace edgetune::detail {
namespace {

/// A node's QP with some fields replaced. It checks only the P that is new, and raises `lift` to
/// what that needed.
Quadratic changed(Quadratic qp, const QuadraticFields& fields, int size, double& lift) {
  if (fields.P) {
    CheckedHessian hessian = checked_hessian(*fields.P, size);
    qp.P = std::make_shared<SparseMatrix>(std::move(hessian.upper));
    lift = std::max(lift, hessian.lift);
  }
  if (fields.A) qp.A = std::make_shared<SparseMatrix>(*fields.A);
  if (fields.q) qp.q = *fields.q;
  if (fields.l) qp.l = *fields.l;
  if (fields.u) qp.u = *fields.u;
  return qp;
}

/// Equal matrices become one, and so will share their condensed forms.
void share_matrices(const Quadratic& earlier, Quadratic& qp) {
  if (qp.P != earlier.P && *qp.P == *earlier.P) qp.P = earlier.P;
  if (qp.A != earlier.A && *qp.A == *earlier.A) qp.A = earlier.A;
}

}  // namespace

ProblemBuilder::ProblemBuilder(std::string origin) {
  data_.nodes.origin = std::move(origin);
}

void ProblemBuilder::fail(int line, const std::string& cause) const {
  refuse("{}: {}", place_in(data_.nodes.origin, line), cause);
}

void ProblemBuilder::at_node(int node, std::string_view instance, int line,
                             FunctionRef<void()> check) const {
  try {
    check();
  } catch (const InputError& error) {
    fail(line, fmt::format("node '{}'{}: {}", data_.nodes.names[node], instance, error.what()));
  }
}

void ProblemBuilder::add_node(const std::string& name, const std::vector<std::string>& variables,
                              QuadraticFields fields, int line) {
  const int node = data_.nodes.node_count++;
  const auto check_name = [&](const std::string& text, const std::string& owner) {
    if (text.empty()) fail(line, owner + " has an empty name");
    if (count(text) <= limits::name_bytes) return;
    fail(line, fmt::format("{} has a name past the limit of {} bytes", owner, limits::name_bytes));
  };
  check_name(name, fmt::format("node number {}", node + 1));
  if (!node_index_.try_emplace(name, node).second) {
    fail(line, fmt::format("two nodes have the name '{}'", name));
  }
  if (variables.empty()) fail(line, fmt::format("node '{}' has no variables", name));
  std::vector<int> held;
  const std::string a_variable = fmt::format("node '{}': one of its variables", name);
  for (const std::string& variable : variables) {
    check_name(variable, a_variable);
    const auto [entry, is_new] = variable_index_.try_emplace(variable, count(last_holder_));
    if (is_new) {
      data_.variable_names.push_back(variable);
      last_holder_.push_back(-1);
    }
    if (std::exchange(last_holder_[entry->second], node) == node) {
      fail(line, fmt::format("node '{}': variables has '{}' twice", name, variable));
    }
    held.push_back(entry->second);
  }
  data_.holdings.add_node(held);
  data_.nodes.names.push_back(name);
  data_.lines.push_back(line);
  fields_.push_back(std::move(fields));
}

void ProblemBuilder::begin_instance() {
  if (count(changes_) == limits::instances) {
    fail(0, fmt::format("the instances pass the limit of {}", limits::instances));
  }
  changes_.emplace_back();
}

void ProblemBuilder::change_node(const std::string& name, QuadraticFields fields, int line) {
  const auto node = node_index_.find(name);
  if (node == node_index_.end()) {
    fail(line, fmt::format("instance {} changes '{}', which is not a node", changes_.size(), name));
  }
  if (!changes_.back().try_emplace(node->second, Change{std::move(fields), line}).second) {
    fail(line, fmt::format("instance {} changes node '{}' twice", changes_.size(), name));
  }
}

void ProblemBuilder::finish_nodes() {
  Holdings& holdings = data_.holdings;
  if (holdings.node_count() == 0) fail(0, "there are no nodes");
  holdings.find_copies();
  if (holdings.copy_count() == 0) {
    fail(0, "no two nodes have a variable of the same name, so there is nothing to agree on");
  }
  for (int node = 0; node < holdings.node_count(); ++node) {
    if (!holdings.shared_places(node).empty()) continue;
    note(fmt::format("node '{}' shares no variable with another", data_.nodes.names[node]));
    break;
  }
}

ProblemData ProblemBuilder::finish(BlackBox black_box) && {
  finish_nodes();
  data_.black_box = std::move(black_box);
  return std::move(data_);
}

ProblemData ProblemBuilder::finish() && {
  if (changes_.empty()) begin_instance();
  const auto none = std::make_shared<const SparseMatrix>();
  Vector lifts(fields_.size());
  Quadratics given;
  for (int node = 0; node < count(fields_); ++node) {
    at_node(node, {}, data_.lines[node], [&] {
      given.push_back(changed({none, {}, none, {}, {}}, fields_[node],
                              count(data_.holdings.of(node)), lifts[node]));
    });
  }
  Quadratics latest(given.size());
  const auto node_in = [&](int instance, int node) {
    const auto change = changes_[instance].find(node);
    const bool is_changed = change != changes_[instance].end();
    const int size = count(data_.holdings.of(node));
    Quadratic qp = given[node];
    at_node(node, is_changed ? fmt::format(" in instance {}", instance + 1) : "",
            is_changed ? change->second.line : data_.lines[node], [&] {
              if (is_changed) qp = changed(qp, change->second.fields, size, lifts[node]);
              complete(qp, size);
              if (qp.A == none && qp.constraint_count() > 0) refuse("it has l or u, but no A");
            });
    if (instance > 0) share_matrices(latest[node], qp);
    return latest[node] = qp;
  };
  Quadratics first;
  for (int node = 0; node < count(given); ++node) first.push_back(node_in(0, node));
  data_.instances = InstanceTable(std::move(first));
  // A later instance differs from the first in its own changes, and in those of the first.
  require_memory(fmt::format("{}, with its {} instances,", data_.nodes.origin, changes_.size()),
                 400.0 * count(changes_) * count(changes_[0]));
  for (int k = 1; k < count(changes_); ++k) {
    InstanceTable::Changes differences;
    for (const int source : {0, k}) {
      for (const auto& [node, change] : changes_[source]) {
        if (!differences.contains(node)) differences.emplace(node, node_in(k, node));
      }
    }
    data_.instances.add(std::move(differences));
  }
  if (const auto most = std::ranges::max_element(lifts); most != lifts.end() && *most > 0) {
    note(
        fmt::format("node '{}': P has a negative eigenvalue within the rounding of its digits, so "
                    "its diagonal was raised by {:.1e} of itself",
                    data_.nodes.names[most - lifts.begin()], *most));
  }
  finish_nodes();
  return std::move(data_);
}

}  // namespace edgetune::detail
