#include "evaluate/instance_sets.hpp"

#include <algorithm>

namespace edgetune::detail {
namespace {

/// Each of the user's instances costs two central solves, and beyond this more teach little.
constexpr int most_instances = 64;
constexpr int one_tested_in = 4;
/// Fewer than this all decide, and only made-up instances train.
constexpr int fewest_to_train_on = 12;

std::vector<int> spread_among(const std::vector<int>& numbers, int how_many) {
  std::vector<int> chosen;
  for (const int place : spread_over(count(numbers), std::min(how_many, count(numbers))))
    chosen.push_back(numbers[place]);
  return chosen;
}

Split leaving_out(const std::vector<int>& numbers, std::vector<int> test) {
  Split split{.test = std::move(test)};
  std::vector<int> rest;
  std::ranges::set_difference(numbers, split.test, std::back_inserter(rest));
  if (count(rest) >= fewest_to_train_on) split.training = spread_among(rest, count(rest) / 2);
  std::ranges::set_difference(rest, split.training, std::back_inserter(split.validation));
  return split;
}

void require_same_shape(const ProblemData& problem, const ProblemData& test) {
  const auto differ = [&](std::string_view in) {
    refuse("{} cannot test a design for {}: they differ in their {}", test.nodes.origin,
           problem.nodes.origin, in);
  };
  if (test.nodes.node_count != problem.nodes.node_count) differ("number of nodes");
  for (int node = 0; node < problem.nodes.node_count; ++node) {
    if (test.nodes.name_of(node) != problem.nodes.name_of(node))
      differ("nodes, or in the order of those");
  }
  if (test.variable_names != problem.variable_names ||
      test.holdings.variables != problem.holdings.variables ||
      test.holdings.begin != problem.holdings.begin)
    differ("variables, or in the order of those");
  if (test.richest_metric() < problem.richest_metric()) differ("solvers' metrics");
}

}  // namespace

std::vector<Split> plan_splits(const ProblemData& problem, bool has_test_file, Context& context) {
  const std::vector<int> used = spread_among(distinct_instances(problem, context), most_instances);
  if (has_test_file || count(used) == 1) return {leaving_out(used, {})};
  if (count(used) >= one_tested_in)
    return {leaving_out(used, spread_among(used, count(used) / one_tested_in))};
  std::vector splits{leaving_out(used, {})};
  for (const int number : used) splits.push_back(leaving_out(used, {number}));
  return splits;
}

Split unsplit(const ProblemData& problem, int runs, Context& context) {
  const std::vector<int> used =
      spread_among(distinct_instances(problem, context), std::max(most_instances, runs));
  return {.validation = used, .test = {used.begin(), used.begin() + std::min(runs, count(used))}};
}

InstanceSets::InstanceSets(const ProblemData& problem, const Split& split,
                           const ProblemData* test_file, const Goal& goal, Context& context,
                           Metric richest)
    : problem(problem), context_(context), maker_(problem, context, richest) {
  const double accuracy = lookahead(goal) > 0 ? lookahead(goal) : goal.tolerance;
  if (test_file != nullptr) {
    require_same_shape(problem, *test_file);
    test = test_maker_.emplace(*test_file, context, richest)
               .given(indices(test_file->instance_count()), accuracy);
  }
  std::ranges::merge(split.training, split.validation, std::back_inserter(searched_));
  const bool tests_on_the_same = std::ranges::includes(searched_, split.test);
  if (test.empty() && !tests_on_the_same) test = maker_.given(split.test, accuracy);
  const Instances searched = maker_.given(searched_, accuracy);  // Last, as variations go by it.
  for (int k = 0; k < count(searched); ++k) {
    (std::ranges::binary_search(split.training, searched_[k]) ? training : validation)
        .push_back(searched[k]);
    if (test_file == nullptr && std::ranges::binary_search(split.test, searched_[k]))
      test.push_back(searched[k]);
  }
}

Instances InstanceSets::made_up(int how_many, Reach reach, Stream stream, const Vector& gradients) {
  context_.begin("varying the instances");
  return maker_.variations(searched_, std::max(0, how_many), reach, context_.random(stream),
                           gradients);
}

std::vector<std::string> InstanceSets::notes() const {
  std::vector<std::string> all = maker_.notes();
  if (test_maker_) std::ranges::move(test_maker_->notes(), std::back_inserter(all));
  return all;
}

}  // namespace edgetune::detail
