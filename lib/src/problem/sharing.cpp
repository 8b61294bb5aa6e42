#include "problem/sharing.hpp"

#include <algorithm>

#include "support/limits.hpp"

namespace edgetune::detail {

Sharing::Sharing(const Holdings& holdings, Groups given, const Lists& variables, const Lists& parts)
    : groups(std::move(given)),
      copy_begin(holdings.copy_begin),
      node_begin(copy_begin.size()),
      has_parts(!parts.empty()) {
  const auto variables_of = [&](int group) -> const auto& {
    return variables[variables.size() == 1 ? 0 : group];
  };
  for (int j = 0; j < groups.size(); ++j) {
    const int size = count(variables_of(j));
    const std::vector<int> all = indices(parts.empty() ? size : 0);
    for (const int node : groups[j]) {
      const std::vector<int>& part = parts.empty() ? all : parts[group_of.size()];
      if (std::ssize(slot) + std::ssize(part) > limits::entries)
        refuse("the groups' members share more than the limit of {} values", limits::entries);
      for (const int place : part) slot.push_back(slot_begin.back() + place);
      entry_begin.push_back(count(slot));
      group_of.push_back(j);
      ++node_begin[node + 1];
    }
    slot_begin.push_back(slot_begin.back() + size);
  }
  std::partial_sum(node_begin.begin(), node_begin.end(), node_begin.begin());
  by_node = indices(count(group_of));
  std::ranges::stable_sort(by_node, {}, [&](int k) { return groups.members[k]; });

  copy.resize(entry_begin.back());
  std::vector<int> copy_of(holdings.variable_count, -1);
  for (int node = 0; node < node_count(); ++node) {
    int next = copy_begin[node];
    for (const int place : holdings.shared_places(node)) copy_of[holdings.of(node)[place]] = next++;
    for (const int k : incidences_of(node)) {
      for (int e = entry_begin[k]; e < entry_begin[k + 1]; ++e) {
        const int own = copy_of[variables_of(group_of[k])[slot[e] - slot_begin[group_of[k]]]];
        copy[e] = own >= copy_begin[node] ? own : -1;
      }
    }
  }
}

int Sharing::largest_incidence() const {
  int largest = 0;
  for (int k = 0; k < incidence_count(); ++k) largest = std::max(largest, size_of(k));
  return largest;
}

std::vector<int> Sharing::entries_by_copy() const {
  std::vector<int> order = indices(entry_count());
  std::ranges::stable_sort(order, {}, [&](int e) { return copy[e]; });
  return order;
}

std::vector<int> Penalties::metric_sizes(const Sharing& sharing) const {
  std::vector<int> sizes(by_member ? sharing.incidence_count() : sharing.groups.size());
  for (int k = 0; k < sharing.incidence_count(); ++k)
    sizes[owner_of(sharing, k)] = sharing.size_of(k);
  return sizes;
}

Metric Penalties::shape(const Sharing& sharing) const {
  Metric shape = Metric::scalar;
  for (int k = 0; k < sharing.incidence_count(); ++k) {
    const int size = count(metric_of(sharing, k));
    if (size > sharing.size_of(k)) return by_member ? Metric::member : Metric::matrix;
    if (size > 0) shape = Metric::diagonal;
  }
  return shape;
}

Penalties by_member(const Sharing& sharing, const Penalties& penalties) {
  Penalties own{.weights = penalties.weights, .by_member = true};
  for (int k = 0; k < sharing.incidence_count() && !penalties.metrics.empty(); ++k) {
    const ConstSpan metric = penalties.metric_of(sharing, k);
    own.metrics.emplace_back(metric.begin(), metric.end());
  }
  return own;
}

void validate_metric(ConstSpan metric, int size, std::string_view owner) {
  if (metric.empty()) return;
  if (count(metric) != size && std::ssize(metric) != std::int64_t{size} * size) {
    refuse("the metric of {} has {} entries for {} variables", owner, metric.size(), size);
  }
  if (count(metric) == size) {
    if (std::ranges::all_of(metric, is_positive)) return;
    refuse("the metric of {} has an entry that is not positive and finite", owner);
  }
  Vector factor(metric.begin(), metric.end());
  const View m = square_view(Span(factor), size);
  if (const auto at = find_asymmetry(m)) {
    refuse("the metric of {} is not symmetric, in row {} and column {}", owner, at->first,
           at->second);
  }
  if (!cholesky(m)) refuse("the metric of {} is not positive definite", owner);
}

}  // namespace edgetune::detail
