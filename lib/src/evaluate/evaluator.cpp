#include "evaluate/evaluator.hpp"

#include "evaluate/tuner.hpp"

namespace edgetune::detail {

Evaluator::Evaluator(Study& study, const Goal& goal, int most_iterations)
    : study(study),
      goal(goal),
      limits(study.limits(goal)),
      evaluations(study.tuning_evaluations(goal)) {
  if (most_iterations > 0) limits.iterations = most_iterations;
}

Evaluator Evaluator::giving_up_at(int iterations) const {
  return {study, goal, std::min(iterations, limits.iterations)};
}

Evaluator Evaluator::with_evaluations(int how_many) const {
  Evaluator brief = *this;
  brief.evaluations = how_many;
  return brief;
}

void Evaluator::tune(Candidate& candidate, std::optional<double> gamma) const {
  if (!gamma || !goal.theta) candidate.parameters = study.first_guess(candidate, goal);
  retune(candidate, gamma);
}

void Evaluator::retune(Candidate& candidate, std::optional<double> gamma) const {
  candidate.parameters.iterations = infinity;
  const TuningTask task{gamma, goal.theta, limits, evaluations};
  int tuned_on = 0;
  const auto search = [&] {
    const auto trials = study.trials(candidate, Set::tuning, goal);
    tuned_on = trials->size;
    detail::tune(*trials, task, candidate.parameters);
  };
  search();
  const bool has_arrived = candidate.parameters.iterations <= limits.iterations;
  if (goal.worst_case && has_arrived && study.harden_tuning_set(candidate, goal)) search();
  if (has_arrived && tuned_on < study.ranking_size())
    candidate.parameters.iterations = validate(candidate);
}

double Evaluator::validate(const Candidate& candidate, double to_beat) const {
  constexpr double far_behind = 15;  // One run in a set of that many could still be made up for.
  RunLimits until = limits;
  until.iterations =
      static_cast<int>(std::min<double>(limits.iterations, far_behind * to_beat + 20));
  return measure(*study.trials(candidate, Set::validation, goal), candidate.parameters, until)
      .score;
}

Measurement Evaluator::validation(const Candidate& candidate) const {
  if (const auto worst =
          goal.worst_case ? study.worst_case(candidate, Set::validation, goal) : std::nullopt)
    return {Set::validation, {{true, 0, worst->iterations}}, worst->iterations};
  return score(candidate, Set::validation);
}

Measurement Evaluator::score(const Candidate& candidate, Set set, Curve curve) const {
  const auto trials = study.trials(candidate, set, goal);
  if (!trials) return {.limit = limits.iterations};
  trials->set = set;
  return measure(*trials, candidate.parameters, {limits.tolerance, limits.iterations}, curve);
}

WorstCase Evaluator::worst_case(const Candidate& candidate, const Measurement& card) const {
  if (!card.all_converged()) return {};
  Candidate counted = candidate;
  counted.parameters.iterations = card.mean();
  return study.worst_case(counted, Set::test, goal).value_or(WorstCase{card.longest()});
}

}  // namespace edgetune::detail
