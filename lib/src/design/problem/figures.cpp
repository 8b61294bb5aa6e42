#include "design/problem/figures.hpp"

#include "evaluate/comparison.hpp"

namespace edgetune::detail {

Score score_of(const Measured& candidate) {
  const Measurement& card = candidate.measurement;
  const double gamma = candidate.parameters.gamma;
  Score score{candidate.name,
              candidate.kind == Kind::betweenness ? gamma * mean(candidate.weights()) : gamma,
              candidate.parameters.theta,
              card.mean(),
              card.all_converged(),
              card.longest(),
              candidate.kind,
              gamma};
  score.budget_error = card.budget_error();
  return score;
}

/// The few test instances give a fair mean but no spread, and the validation instances a spread but
/// a mean that the choice has flattered. So it reaches from both means by the error of all
/// together.
std::array<double, 2> interval_of(const Measurement& test, const Measurement& validation,
                                  bool is_guess, bool may_have_tail) {
  constexpr double least_doubt = 0.1;
  // Where other constraints bind a run can take ten times as long, and a few instances seldom show
  // it.
  constexpr double tail_factor = 10;
  if (test.runs.empty() || test.budget > 0) return {not_a_number, not_a_number};
  Measurement all = test;
  all.add(validation);
  const double doubt = least_doubt + (is_guess ? std::log(2) / 2
                                               : student_factor(count(all.runs)) *
                                                     standard_error(all.counts()) / all.mean());
  const double low = std::min(test.mean(), all.mean()) * std::exp(-doubt);
  const double high = std::max(test.mean(), all.mean()) * std::exp(doubt);
  const double with_unseen_tail = all.mean() * (1 + (tail_factor - 1) / (count(all.runs) + 1));
  return {std::max(low, 1.0), std::max(high, may_have_tail ? with_unseen_tail : 0)};
}

}  // namespace edgetune::detail
