#include "problem/holdings.hpp"

#include <algorithm>

#include "support/limits.hpp"

namespace edgetune::detail {
namespace {

std::vector<int> holder_counts(const Holdings& holdings) {
  std::vector<int> counts(holdings.variable_count);
  for (const int variable : holdings.variables) ++counts[variable];
  return counts;
}

}  // namespace

Holdings Holdings::full(int node_count, int dimension) {
  Holdings holdings;
  const std::vector<int> all = indices(dimension);
  for (int node = 0; node < node_count; ++node) holdings.add_node(all);
  holdings.find_copies();
  return holdings;
}

void Holdings::add_node(std::span<const int> held) {
  if (std::ssize(variables) + std::ssize(held) > limits::entries) {
    refuse("the nodes' variables pass the limit of {} in all", limits::entries);
  }
  for (const int variable : held) variable_count = std::max(variable_count, variable + 1);
  variables.insert(variables.end(), held.begin(), held.end());
  begin.push_back(count(variables));
}

void Holdings::find_copies() {
  const std::vector<int> counts = holder_counts(*this);
  for (int node = 0; node < node_count(); ++node) {
    for (int place = 0; place < count(of(node)); ++place) {
      if (counts[of(node)[place]] > 1) copy_place.push_back(place);
    }
    copy_begin.push_back(count(copy_place));
  }
}

std::vector<std::vector<int>> Holdings::holders() const {
  std::vector<std::vector<int>> lists(variable_count);
  for (int node = 0; node < node_count(); ++node) {
    for (const int variable : of(node)) lists[variable].push_back(node);
  }
  return lists;
}

Vector Holdings::on_copies(const Vector& by_variable) const {
  Vector values;
  values.reserve(copy_count());
  for (int node = 0; node < node_count(); ++node) {
    for (const int place : shared_places(node)) values.push_back(by_variable[of(node)[place]]);
  }
  return values;
}

Vector Holdings::on_node(int node, const Vector& by_variable) const {
  Vector values;
  for (const int variable : of(node)) values.push_back(by_variable[variable]);
  return values;
}

Vector Holdings::means(const Vector& node_values) const {
  const std::vector<int> counts = holder_counts(*this);
  Vector totals(variable_count);
  for (int k = 0; k < count(variables); ++k) {
    totals[variables[k]] += node_values[k] / counts[variables[k]];
  }
  return totals;
}

}  // namespace edgetune::detail
