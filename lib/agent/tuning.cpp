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
    if (TuningRule::is_turn(age) && group.retune(*rule, age, imbalance.mean())) has_changed = true;
  }
  if (!has_changed) return;
  sum_penalties();
  ++penalty_revision;
  std::ranges::fill(linear, 0);
  add_linear_terms();
}

/// A penalty that is far too large makes every step small. So the rule must have had the time to
/// see that, unless the steps have been large in this run.
bool Node::trusts_residual() const {
  if (!rule) return true;
  const auto is_falling = [](const Group& group) { return group.tuner->is_falling; };
  const auto has_changed = [](const Group& group) { return group.tuner->has_changed; };
  const bool is_as_designed =
      rule->design_crossing > 0 && std::ranges::none_of(groups, has_changed);
  return std::ranges::none_of(groups, is_falling) &&
         (is_as_designed || has_been_loud ||
          iteration - born >= 2 * vote.diameter + 4 * turn_length);
}

void Node::be_born_in(std::int64_t number) {
  const bool is_much_younger = 2 * (iteration - number) <= iteration - born;
  for (Group& group : groups) {
    if (group.tuner && is_much_younger) group.tuner->forget(iteration - born);
  }
  has_been_loud = has_been_loud && !is_much_younger;
  born = number;
}

}  // namespace edgetune::detail::agent
