#include "support/words.hpp"

#include <edgetune/choices.hpp>

#include <type_traits>

namespace edgetune {

std::string_view to_string(Status status) {
  return detail::statuses.word(status);
}

std::string_view to_string(Grouping grouping) {
  return detail::groupings.word(grouping);
}

std::string_view to_string(Heuristic heuristic) {
  return detail::heuristics.word(heuristic);
}

std::string_view to_string(Kind kind) {
  return detail::kinds.word(kind);
}

std::string_view to_string(Metric metric) {
  return detail::metrics.word(metric);
}

std::string_view to_string(Objective objective) {
  return detail::objectives.word(objective);
}

std::string_view to_string(Rule rule) {
  return detail::rules.word(rule);
}

std::string_view to_string(Algorithm method) {
  return detail::algorithms.word(method);
}

std::string_view to_string(Finding finding) {
  return detail::findings.word(finding);
}

std::string_view to_string(Tuning tuning) {
  return detail::tunings.word(tuning);
}

namespace {

template <class Choice>
const auto& choices_of() {
  using namespace detail;
  if constexpr (std::is_same_v<Choice, Algorithm>) return algorithms;
  if constexpr (std::is_same_v<Choice, Rule>) return rules;
  if constexpr (std::is_same_v<Choice, Effort>) return efforts;
  if constexpr (std::is_same_v<Choice, Grouping>) return groupings;
  if constexpr (std::is_same_v<Choice, Heuristic>) return heuristics;
  if constexpr (std::is_same_v<Choice, Metric>) return metrics;
  if constexpr (std::is_same_v<Choice, Objective>) return objectives;
  if constexpr (std::is_same_v<Choice, TestProblem>) return test_problems;
}

}  // namespace

template <class Choice>
Choice from_string(std::string_view word) {
  return choices_of<Choice>().parse(word);
}

template <class Choice>
std::span<const std::string_view> words() {
  return choices_of<Choice>().words;
}

template Algorithm from_string(std::string_view);
template std::span<const std::string_view> words<Algorithm>();
template Rule from_string(std::string_view);
template std::span<const std::string_view> words<Rule>();
template Effort from_string(std::string_view);
template std::span<const std::string_view> words<Effort>();
template Grouping from_string(std::string_view);
template std::span<const std::string_view> words<Grouping>();
template Heuristic from_string(std::string_view);
template std::span<const std::string_view> words<Heuristic>();
template Metric from_string(std::string_view);
template std::span<const std::string_view> words<Metric>();
template Objective from_string(std::string_view);
template std::span<const std::string_view> words<Objective>();
template TestProblem from_string(std::string_view);
template std::span<const std::string_view> words<TestProblem>();

}  // namespace edgetune
