#include "problem/warm_starter.hpp"

#include <unordered_map>

namespace edgetune::detail {
namespace {

struct Started final : Instance {
  explicit Started(std::shared_ptr<const Instance> given)
      : Instance(*given), costs(std::move(given)) {}
  std::unique_ptr<LocalSteps> start(Context& context) const override {
    return costs->start(context);
  }

  std::shared_ptr<const Instance> costs;
};

}  // namespace

WarmStarter::WarmStarter(const ProblemData& problem, const Shift& shift)
    : holdings(problem.holdings), source_(indices(holdings.variable_count)) {
  std::unordered_map<std::string_view, int> index;
  for (const std::string& name : problem.variable_names) index.emplace(name, count(index));
  const auto index_of = [&](const std::string& name) {
    if (!index.contains(name))
      refuse("`shift` names '{}', which is no variable of {}", name, problem.nodes.origin);
    return index[name];
  };
  for (const auto& [variable, source] : shift) source_[index_of(variable)] = index_of(source);
}

Origin WarmStarter::after(const State& state, const Sharing& sharing) const {
  if (count(state.values) != holdings.variable_count ||
      count(state.multipliers) != sharing.entry_count()) {
    refuse(
        "the state has {} values and {} multipliers, but this problem needs {} and {} on these "
        "groups",
        state.values.size(), state.multipliers.size(), holdings.variable_count,
        sharing.entry_count());
  }
  if (!std::isfinite(sum(state.values) + sum(state.multipliers)))
    refuse("the state has a number that is not finite");
  std::vector<int> first_entry(sharing.copy_count() + 1);
  for (const int copy : sharing.copy) ++first_entry[copy + 1];
  std::partial_sum(first_entry.begin(), first_entry.end(), first_entry.begin());

  Origin origin{{}, Vector(sharing.entry_count())};
  std::vector<int> copy_of(holdings.variable_count, -1);
  for (int node = 0; node < holdings.node_count(); ++node) {
    const int first = holdings.copy_begin[node];
    const auto variable_of = [&](int copy) { return holdings.of(node)[holdings.copy_place[copy]]; };
    for (int copy = first; copy < holdings.copy_begin[node + 1]; ++copy)
      copy_of[variable_of(copy)] = copy;
    for (int copy = first; copy < holdings.copy_begin[node + 1]; ++copy) {
      const int source = source_[variable_of(copy)];
      origin.values.push_back(state.values[source]);
      if (copy_of[source] < first) continue;
      const ConstSpan from = slice(state.multipliers, first_entry, copy_of[source]);
      const Span to = slice(origin.multipliers, first_entry, copy);
      std::copy_n(from.begin(), std::min(from.size(), to.size()), to.begin());
    }
  }
  return origin;
}

std::shared_ptr<Instance> starting_at(Origin origin, std::shared_ptr<const Instance> instance) {
  auto started = std::make_shared<Started>(std::move(instance));
  started->origin = std::move(origin);
  return started;
}

void validate(const WarmStart& start) {
  if (!start.is_on && !start.shift.empty())
    refuse("`shift` needs a warm start: set `start` to warm");
}

}  // namespace edgetune::detail
