// The bound on a penalty's change falls with the age of the run. A restart or a change of a link
// begins that age again, and the messages spread the youngest age to every agent.
#include "node.hpp"

namespace edgetune::detail::agent {

void Node::tune() {
  const std::int64_t age = std::max<std::int64_t>(iteration - born, 0) + 1;
  NodeImbalance imbalance;
  for (Group& group : groups) {
    group.observe(age);
    if (TuningRule::is_turn(age)) imbalance.add(*group.tuner);
  }
  if (!TuningRule::is_turn(age)) return;
  bool has_changed = false;
  for (Group& group : groups)
    has_changed = group.retune(*rule, age, imbalance.mean()) || has_changed;
  if (!has_changed) return;
  sum_penalties();
  ++penalty_revision;
  std::ranges::fill(linear, 0);
  add_linear_terms();
}

void Node::be_born_in(std::int64_t number) {
  const bool is_much_younger = 2 * (iteration - number) <= iteration - born;
  born = number;
  for (Group& group : groups) {
    if (group.tuner && is_much_younger) group.tuner->forget();
  }
}

}  // namespace edgetune::detail::agent
