// WHADMM on many nodes at once, as relaxed Douglas-Rachford splitting: update.hpp has the steps. It
// starts from a = 0, or from a_k = S_k z - P_k^-1 y_k for the values z and the multipliers y.
// LocalSteps stands for the f_i, and Exchange for the members of a group that live elsewhere.
#pragma once

#include <edgetune/solve.hpp>

#include "admm/group_means.hpp"
#include "admm/stopping.hpp"

namespace edgetune::detail {

class Whadmm {
 public:
  /// Without an exchange, it has all the nodes.
  Whadmm(const Method& method, const Instance& instance, Context& context,
         Exchange* exchange = nullptr);

  /// Returns the error of x, by the stopping rule.
  double iterate();

  void start_from(const Origin& origin);
  /// Where it stands, in terms that suit any penalties.
  State ending(const Holdings& holdings);
  void set_state(const Vector& a) { a_ = a; }
  /// Goes on from the same z and the same multipliers.
  void change_gamma(double gamma);

  /// For a rule that acts between iterations. It may change these, and must then call
  /// `take_new_penalties`, on all processes at once. Its first change may only be of their form.
  Penalties& own_penalties() { return penalties_; }
  Vector& own_state() { return a_; }
  /// Only the nodes for which `has_changed` is true factor again.
  void take_new_penalties(FunctionRef<bool(int node)> has_changed);
  /// From now on each incidence has a theta of its own.
  Vector& own_thetas();

  const Method& method() const { return method_; }
  LocalSteps& local_steps() { return *steps_; }
  const Vector& x() const { return x_; }  ///< One value a copy.
  const Vector& state() const { return a_; }
  const Vector& step() const { return step_; }
  /// Under losses: the message of each member that its group last heard.
  const Vector& held() const { return held_; }
  Delivery delivery(int k) const {
    return deliveries_.empty() ? Delivery::complete : deliveries_[k];
  }
  /// Where the run began: one value a copy, or none for zero.
  const Vector& first_values() const { return first_values_; }
  /// How often a node has taken a new penalty, in the mean over the nodes.
  double penalty_changes() const {
    return static_cast<double>(changes_) / std::max(1, sharing_.node_count());
  }
  const GroupMeans& means() const { return *means_; }
  const StoppingRule& stopping_rule() const { return stopping_rule_; }
  StoppingRule& stopping_rule() { return stopping_rule_; }
  /// A rough count of the multiply-adds in one iteration.
  static double work(const Sharing& sharing, const Penalties& penalties, const Instance& instance);

  /// D_i = sum_k R_k^T P_k R_k: its diagonal, or the whole matrix where a metric is one.
  Vector node_penalty(int node) const;
  /// For one node: on_copies = sum_k R_k^T P_k entries_k.
  void pull(int node, const Vector& entries, Vector& on_copies);
  /// For each group: the weighted mean of its members' entries, in its slots.
  Vector group_means(const Vector& entries);

  void for_each_node(FunctionRef<void(int)> task) const;

 private:
  void set_penalties(FunctionRef<bool(int node)> of_node);
  void hold_penalties();
  void take_local_steps();
  void receive();
  void average(const Vector& messages);
  void relax_states();

  Penalties penalties_;
  /// Under losses, once they change: those that came with the held messages.
  std::optional<Penalties> held_penalties_;
  Method method_;
  const Sharing& sharing_;
  const Context& context_;
  Exchange alone_;
  Exchange& exchange_;
  std::unique_ptr<LocalSteps> steps_;
  StoppingRule stopping_rule_;
  double work_;
  std::optional<GroupMeans> means_;
  /// Where no penalty is a matrix: the diagonal of each P_k. Groups are often so small that
  /// looking up their penalties would cost more than applying them.
  Vector diagonals_;
  Vector thetas_;
  Vector first_values_;
  Vector a_;
  Vector step_;
  Vector held_;
  std::vector<Delivery> deliveries_;
  Vector forces_;  ///< Room for one product with each P_k.
  Vector pull_;
  Vector x_;
  Vector z_;
  int iterations_ = 0;
  std::int64_t changes_ = 0;
};

}  // namespace edgetune::detail
