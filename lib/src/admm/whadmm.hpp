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

  const Method& method() const { return method_; }
  LocalSteps& local_steps() { return *steps_; }
  const Vector& x() const { return x_; }  ///< One value a copy.
  const Vector& state() const { return a_; }
  const Vector& step() const { return step_; }
  /// Under losses: the message of each member that its group last heard.
  const Vector& held() const { return held_; }
  const GroupMeans& means() const { return means_; }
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
  void set_penalties();
  void take_local_steps();
  void receive();
  void average(const Vector& messages);
  void relax_states();

  Method method_;
  const Sharing& sharing_;
  const Context& context_;
  Exchange alone_;
  Exchange& exchange_;
  std::unique_ptr<LocalSteps> steps_;
  StoppingRule stopping_rule_;
  double work_;
  GroupMeans means_;
  /// Where no penalty is a matrix: the diagonal of each P_k. Groups are often so small that
  /// looking up their penalties would cost more than applying them.
  Vector diagonals_;
  Vector a_;
  Vector step_;
  Vector held_;
  std::vector<Delivery> deliveries_;
  Vector forces_;  ///< Room for one product with each P_k.
  Vector pull_;
  Vector x_;
  Vector z_;
  int iterations_ = 0;
};

}  // namespace edgetune::detail
