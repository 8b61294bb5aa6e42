#include "admm/whadmm.hpp"

#include <algorithm>

namespace edgetune::detail {

double Whadmm::iterate() {
  take_local_steps();
  reflect(x_, sharing_.copy, a_, step_);
  const bool is_lossy = method_.losses.any();
  if (is_lossy) receive();
  // Old messages could hide a residual, so no promise rests on them.
  const bool judges_held = is_lossy && !stopping_rule_.promises_by_residuals();
  average(judges_held ? held_ : step_);
  const double error = stopping_rule_.error({a_, x_, step_, *steps_});
  if (is_lossy && !judges_held) average(held_);
  relax_states();
  ++iterations_;
  return error;
}

void Whadmm::take_local_steps() {
  for_each_node([&](int node) {
    pull(node, a_, pull_);
    steps_->minimize(node, slice(pull_, sharing_.copy_begin, node),
                     slice(x_, sharing_.copy_begin, node));
  });
}

void Whadmm::receive() {
  method_.losses.draw(iterations_, deliveries_);
  const std::vector<int>& begin = sharing_.entry_begin;
  for (int k = 0; k < count(deliveries_); ++k)
    hold(deliveries_[k], slice(step_, begin, k), slice(held_, begin, k));
  if (held_penalties_) hold_penalties();
}

void Whadmm::average(const Vector& messages) {
  means_->average(messages, z_);
  step_to_mean(z_, sharing_.slot, x_, sharing_.copy, step_);
}

void Whadmm::relax_states() {
  if (deliveries_.empty() && thetas_.empty())
    return relax(Delivery::complete, method_.theta, step_, a_);
  const std::vector<int>& begin = sharing_.entry_begin;
  for (int k = 0; k < sharing_.incidence_count(); ++k) {
    relax(delivery(k), thetas_.empty() ? method_.theta : thetas_[k], slice(step_, begin, k),
          slice(a_, begin, k));
  }
}

void Whadmm::pull(int node, const Vector& entries, Vector& on_copies) {
  std::ranges::fill(slice(on_copies, sharing_.copy_begin, node), 0);
  const std::vector<int>& begin = sharing_.entry_begin;
  for (const int k : sharing_.incidences_of(node)) {
    const auto add = [&](ConstSpan metric, double weight) {
      add_weighted(metric, weight, slice(entries, begin, k), &sharing_.copy[begin[k]],
                   &forces_[begin[k]], on_copies.data());
    };
    if (diagonals_.empty()) {
      add(method_.metric(k), method_.gamma * method_.penalties.weights[k]);
    } else {
      add(slice(diagonals_, begin, k), 1);
    }
  }
}

Whadmm::Whadmm(const Method& method, const Instance& instance, Context& context, Exchange* exchange)
    : penalties_(method.penalties),
      method_{method.sharing, penalties_,    method.gamma,
              method.theta,   method.losses, method.tolerances},
      sharing_(method.sharing),
      context_(context),
      exchange_(exchange != nullptr ? *exchange : alone_),
      steps_(instance.start(context)),
      stopping_rule_(method_, instance, exchange_),
      work_(work(sharing_, method.penalties, instance)),
      means_(std::in_place, sharing_, penalties_, exchange_, context),
      a_(sharing_.entry_count()),
      step_(a_),
      held_(method.losses.any() ? a_.size() : 0),
      forces_(a_),
      pull_(sharing_.copy_count()),
      x_(pull_),
      z_(sharing_.slot_begin.back()) {
  set_penalties([](int /*node*/) { return true; });
  if (instance.origin) start_from(*instance.origin);
}

void Whadmm::start_from(const Origin& origin) {
  first_values_ = origin.values;
  const std::vector<int> order = sharing_.entries_by_copy();
  for (int rank = 0; rank < count(order); ++rank) a_[order[rank]] = -origin.multipliers[rank];
  for (int k = 0; k < sharing_.incidence_count(); ++k)
    method_.divide_by_penalty(k, slice(a_, sharing_.entry_begin, k));
  for (int e = 0; e < count(a_); ++e) a_[e] += origin.values[sharing_.copy[e]];
  for (int e = 0; e < count(held_); ++e) held_[e] = 2 * origin.values[sharing_.copy[e]] - a_[e];
}

State Whadmm::ending(const Holdings& holdings) {
  const Vector z = group_means(a_);
  Vector stretch = a_;
  Vector values = steps_->node_values();
  for (int k = 0; k < sharing_.incidence_count(); ++k) {
    const int first_value = holdings.begin[sharing_.groups.members[k]];
    for (int e = sharing_.entry_begin[k]; e < sharing_.entry_begin[k + 1]; ++e) {
      stretch[e] = z[sharing_.slot[e]] - a_[e];
      if (method_.penalties.weights[k] == failed_weight) continue;
      values[first_value + holdings.copy_place[sharing_.copy[e]]] = z[sharing_.slot[e]];
    }
    method_.apply_penalty(k, slice(stretch, sharing_.entry_begin, k),
                          &forces_[sharing_.entry_begin[k]]);
  }
  State state{holdings.means(values)};
  for (const int e : sharing_.entries_by_copy()) state.multipliers.push_back(forces_[e]);
  return state;
}

Vector Whadmm::node_penalty(int node) const {
  const auto is_matrix = [&](int k) { return count(method_.metric(k)) > sharing_.size_of(k); };
  const int first = sharing_.copy_begin[node];
  const std::size_t size = sharing_.copy_begin[node + 1] - first;
  const std::size_t stride =
      std::ranges::any_of(sharing_.incidences_of(node), is_matrix) ? size : 0;
  Vector total(std::max(size, size * stride));
  std::vector<int> in_node;
  for (const int k : sharing_.incidences_of(node)) {
    in_node.clear();
    for (const int copy : slice(sharing_.copy, sharing_.entry_begin, k))
      in_node.push_back(copy - first);
    add_penalty(method_.metric(k), method_.gamma * method_.penalties.weights[k], count(in_node),
                in_node, stride, total.data());
  }
  return total;
}

void Whadmm::set_penalties(FunctionRef<bool(int node)> of_node) {
  diagonals_.clear();
  if (method_.penalties.shape(sharing_) <= Metric::diagonal) {
    diagonals_.assign(a_.size(), 1);
    for (int k = 0; k < sharing_.incidence_count(); ++k)
      method_.apply_penalty(k, slice(diagonals_, sharing_.entry_begin, k),
                            &diagonals_[sharing_.entry_begin[k]]);
  }
  for_each_node([&](int node) {
    if (of_node(node)) steps_->set_penalty(node, node_penalty(node));
  });
}

void Whadmm::take_new_penalties(FunctionRef<bool(int node)> has_changed) {
  for (int node = 0; node < sharing_.node_count(); ++node) changes_ += has_changed(node) ? 1 : 0;
  set_penalties(has_changed);
  if (method_.losses.any() && held_penalties_) return;
  if (method_.losses.any()) held_penalties_ = penalties_;
  means_.emplace(sharing_, held_penalties_ ? *held_penalties_ : penalties_, exchange_, context_);
}

/// A centre keeps a member's message and its penalty together.
void Whadmm::hold_penalties() {
  bool has_changed = false;
  for (int k = 0; k < sharing_.incidence_count(); ++k) {
    if (deliveries_[k] == Delivery::unheard) continue;
    Penalties& held = *held_penalties_;
    has_changed = has_changed || held.weights[k] != penalties_.weights[k] ||
                  (held.by_member && !std::ranges::equal(held.metric(k), penalties_.metric(k)));
    held.weights[k] = penalties_.weights[k];
    if (held.by_member && !held.metrics.empty()) held.metrics[k] = penalties_.metrics[k];
  }
  if (has_changed) means_.emplace(sharing_, *held_penalties_, exchange_, context_);
}

Vector& Whadmm::own_thetas() {
  thetas_.resize(sharing_.incidence_count(), method_.theta);
  return thetas_;
}

Vector Whadmm::group_means(const Vector& entries) {
  Vector means(z_.size());
  means_->average(entries, means);
  return means;
}

/// A state is its group's mean, less its multiplier divided by its penalty.
void Whadmm::change_gamma(double gamma) {
  const Vector means = group_means(a_);
  for (Vector* entries : {&a_, &held_}) {
    for (int e = 0; double& entry : *entries)
      entry = std::lerp(means[sharing_.slot[e++]], entry, method_.gamma / gamma);
  }
  method_.gamma = gamma;
  changes_ += sharing_.node_count();
  set_penalties([](int /*node*/) { return true; });
}

double Whadmm::work(const Sharing& sharing, const Penalties& penalties, const Instance& instance) {
  double products = 0;
  for (int k = 0; k < sharing.incidence_count(); ++k)
    products += 100 + (penalties.by_member ? 4.0 : 1.0) * count(penalties.metric_of(sharing, k));
  return instance.work + 20.0 * sharing.entry_count() + (instance.solution ? 1 : 3) * products;
}

void Whadmm::for_each_node(FunctionRef<void(int)> task) const {
  context_.for_ranges(sharing_.node_count(), work_, [&](int begin, int end) {
    for (int node = begin; node < end; ++node) task(node);
  });
}

}  // namespace edgetune::detail
