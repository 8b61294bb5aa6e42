#include "evaluate/instance_sets.hpp"

#include <algorithm>

namespace edgetune::detail {
namespace {

/// Each of the user's instances costs two central solves, and beyond this more teach little.
constexpr int most_instances = 64;
constexpr int one_tested_in = 4;
/// Fewer than this all decide, and only made-up instances train.
constexpr int fewest_to_train_on = 12;
constexpr int copies_to_decide = 5;
constexpr int copies_to_report = 16;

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
  // Alone it may be a lucky one, on which any gamma does.
  if (count(rest) == 1) split.validation_copies = copies_to_decide;
  return split;
}

Split with_test_copies(Split split) {
  split.test_copies = copies_to_report;
  return split;
}

/// All but the first, which has none to start from.
std::vector<int> followers(const ProblemData& problem, int fewest) {
  if (problem.instance_count() <= fewest) {
    refuse("a warm start needs a sequence of {} instances or more here, and {} has {}", fewest + 1,
           problem.nodes.origin, problem.instance_count());
  }
  std::vector<int> numbers = indices(problem.instance_count());
  numbers.erase(numbers.begin());
  return numbers;
}

/// Of a long sequence, a stretch from each quarter. Each begins at a change of the data, which is
/// drawn, so that no period falls into step with them.
std::vector<int> stretches_of(const ProblemData& problem, Context& context) {
  constexpr int stretches = 4;
  std::vector<int> changes = followers(problem, one_tested_in);
  if (count(changes) <= most_instances) return indices(problem.instance_count());
  std::erase_if(changes, [&](int k) {
    return !problem.is_black_box() &&
           problem.instances.changes(k) == problem.instances.changes(k - 1);
  });
  if (changes.empty()) changes = {1};
  Random random = context.random(Stream::stretches);
  std::set<int> numbers;
  for (int part = 0; part < stretches; ++part) {
    const int change =
        changes[static_cast<int>((part + random.uniform()) / stretches * count(changes))];
    const int first =
        std::min(change - 1, problem.instance_count() - most_instances / stretches - 1);
    for (int k = 0; k <= most_instances / stretches; ++k) numbers.insert(first + k);
  }
  return {numbers.begin(), numbers.end()};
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

/// Those of the test file's `numbers` that equal no instance of the search.
std::vector<int> unseen(const ProblemData& test, std::vector<int> numbers,
                        const ProblemData& problem, const std::vector<int>& searched) {
  if (problem.is_black_box() || test.is_black_box())
    return &test == &problem ? std::vector<int>() : numbers;
  std::vector<Quadratics> seen;
  seen.reserve(searched.size());
  for (const int number : searched) seen.push_back(problem.instances[number]);
  std::erase_if(numbers, [&](int number) {
    return std::ranges::any_of(seen, std::bind_front(have_same_data, test.instances[number]));
  });
  return numbers;
}

}  // namespace

std::vector<Split> plan_splits(const ProblemData& problem, bool has_test_file, Context& context,
                               const WarmStart& warm_start) {
  if (warm_start.is_on) return {{{}, stretches_of(problem, context), {}, warm_start}};
  const std::vector<int> used = spread_among(distinct_instances(problem, context), most_instances);
  if (has_test_file) return {leaving_out(used, {})};
  if (count(used) == 1) return {with_test_copies(leaving_out(used, {}))};
  if (count(used) >= one_tested_in)
    return {leaving_out(used, spread_among(used, count(used) / one_tested_in))};
  std::vector splits{leaving_out(used, {})};
  for (const int number : used) splits.push_back(leaving_out(used, {number}));
  return splits;
}

Split split_for_race(const ProblemData& problem, bool has_test_file, Context& context,
                     const WarmStart& warm_start) {
  const std::vector<Split> splits = plan_splits(problem, has_test_file, context, warm_start);
  return splits.size() > 1 ? with_test_copies(splits[0]) : splits[0];
}

Split unsplit(const ProblemData& problem, int runs, Context& context, const WarmStart& warm_start) {
  const int most = std::max(most_instances, runs);
  std::vector<int> used = warm_start.is_on
                              ? indices(std::min(most, count(followers(problem, 1))) + 1)
                              : spread_among(distinct_instances(problem, context), most);
  return {.validation = used, .test = used, .warm_start = warm_start};
}

InstanceSets::InstanceSets(const ProblemData& problem, const Split& split,
                           const ProblemData* test_file, const Goal& goal, Context& context,
                           Metric richest)
    : problem(problem), split(split), context_(context), maker_(problem, context, richest) {
  const double accuracy = lookahead(goal) > 0 ? lookahead(goal) : goal.tolerance;
  if (split.warm_start.is_on) warm_starter.emplace(problem, split.warm_start.shift);
  std::ranges::merge(split.training, split.validation, std::back_inserter(searched_));
  if (test_file != nullptr) {
    require_same_shape(problem, *test_file);
    take_test_file(*test_file, accuracy, test_maker_.emplace(*test_file, context, richest));
  }
  const bool tests_on_the_same = std::ranges::includes(searched_, split.test);
  if (test.empty() && !tests_on_the_same) test = maker_.given(split.test, accuracy);
  const Instances searched = maker_.given(searched_, accuracy);  // Last, as variations go by it.
  for (int k = 0; k < count(searched); ++k) {
    (std::ranges::binary_search(split.training, searched_[k]) ? training : validation)
        .push_back(searched[k]);
    if (test_file == nullptr && std::ranges::binary_search(split.test, searched_[k]))
      test.push_back(searched[k]);
  }
  if (warm_starter && test_file == nullptr && !test.empty())
    test_sequence = {test, split.test, {split.test.begin() + 1, split.test.end()}};
  test.resize(std::min(count(test), split.most_tested));
}

void InstanceSets::take_test_file(const ProblemData& file, double accuracy, InstanceMaker& maker) {
  const std::vector<int> all = indices(file.instance_count());
  const std::vector<int> wanted = warm_starter ? followers(file, 1) : all;
  std::vector<int> counted = unseen(file, wanted, problem, searched_);
  is_test_seen = counted.empty();
  if (is_test_seen) {
    counted = wanted;
    notes_.push_back(fmt::format(
        "the search has seen every instance of {}, so none is held back, and the counts flatter it",
        file.nodes.origin));
  } else if (counted != wanted) {
    notes_.push_back(
        fmt::format("the search has seen {} of the instances of {}, so those are not counted",
                    wanted.size() - counted.size(), file.nodes.origin));
  }
  test = maker.given(warm_starter ? all : counted, accuracy);
  if (warm_starter) test_sequence = {test, all, counted};
}

Instances InstanceSets::made_up(int how_many, Reach reach, Stream stream, const Vector& gradients) {
  if (warm_starter) return {};
  context_.begin("varying the instances");
  return maker_.variations(searched_, std::max(0, how_many), reach, context_.random(stream),
                           gradients);
}

std::vector<std::string> InstanceSets::notes() const {
  std::vector<std::string> all = maker_.notes();
  if (test_maker_) std::ranges::move(test_maker_->notes(), std::back_inserter(all));
  all.insert(all.end(), notes_.begin(), notes_.end());
  return all;
}

}  // namespace edgetune::detail
