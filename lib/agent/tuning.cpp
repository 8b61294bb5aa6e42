// The bound on a penalty's change falls with the age of the run. A restart or a change of a link
// begins that age again, and the messages spread the youngest age to every agent.
#include "node.hpp"

namespace edgetune::detail::agent {

void Node::tune() {
  const std::int64_t age = std::max<std::int64_t>(iteration - born, 0) + 1;
  NodeImbalance imbalance;
  bool has_changed = false;
  for (Group& group : groups) {
    has_changed = group.undo_drift() || has_changed;
    group.observe(age);
    if (TuningRule::is_turn(age)) imbalance.add(*group.tuner);
  }
  for (Group& group : groups) {
    if (!TuningRule::is_turn(age) || !group.retune(*rule, age, imbalance.mean())) continue;
    has_changed = true;
    if (std::abs(group.tuner->last_change) > 1)
      std::tie(shaken_at, has_been_loud) = std::pair(iteration, false);
  }
  if (!has_changed) return;
  sum_penalties();
  ++penalty_revision;
  std::ranges::fill(linear, 0);
  add_linear_terms();
}

/// Near an optimum the pull changes by little beside the cost's own gradient, unless that vanishes.
void Node::note_balance(double step) {
  apply_matrix(penalty, 1, x, gradient_.data());
  add_scaled(1, linear, gradient_.data());
  const double force = largest_entry(pull_step_);
  is_balanced_ = force <= 0.01 * largest_entry(gradient_);

  add_scaled(1, pull_step_, gradient_.data());  // x answered the pull before that step.
  stiffness.observe(gradient_, step);
  // A good penalty exceeds the curvature by about the diameter. The first is the user's own scale.
  double fair_penalty = (10 + vote.diameter) * stiffness.value();
  for (const Group& group : groups)
    fair_penalty = std::max(fair_penalty, largest_entry(group.tuner->first_diagonal));
  is_held_back_ = force > 2 * theta * fair_penalty * abs_tol;
}

/// A penalty that is far too large makes every step small. So the rule must have had the time to
/// see that, unless the steps have been large under about the present penalties, and the forces
/// balance. One that pins a group's mean, as on symmetric data, shows only once all else is still,
/// which takes far longer.
bool Node::trusts_residual() const {
  constexpr int patience = 30 * turn_length;
  const auto has_changed = [](const Group& group) { return group.tuner->has_changed; };
  if (!rule || (rule->design_crossing > 0 && std::ranges::none_of(groups, has_changed)))
    return true;
  const std::int64_t waited = iteration - shaken_at - 2 * vote.diameter;
  if (is_held_back_) return waited >= 10 * std::int64_t{patience};  // Inexact steps never balance.
  return waited >= patience || (is_balanced_ && (has_been_loud || waited >= 4 * turn_length));
}

void Node::be_born_in(std::int64_t number) {
  const bool is_much_younger = 2 * (iteration - number) <= iteration - born;
  for (Group& group : groups) {
    if (group.tuner && is_much_younger) group.tuner->forget(iteration - born);
  }
  if (is_much_younger) {
    std::tie(shaken_at, has_been_loud) = std::pair(number, false);
    stiffness.forget();
  }
  born = number;
}

}  // namespace edgetune::detail::agent
