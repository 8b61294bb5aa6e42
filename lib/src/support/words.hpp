#pragma once

#include <edgetune/design.hpp>
#include <edgetune/mix.hpp>
#include <edgetune/verify.hpp>
#include <edgetune/weights.hpp>

#include "support/basics.hpp"
#include "support/choices.hpp"

namespace edgetune::detail {

inline constexpr Choices<Status, 6> statuses{
    "status",
    {"converged", "effort_limit", "time_limit", "interrupted", "numerical_failure",
     "no_convergence"}};
inline constexpr Choices<Kind, 16> kinds{
    "kind",
    {"design", "given", "uniform", "betweenness", "untuned", "one-rho", "balancing", "scaled",
     "anderson", "metropolis", "max-degree", "best-constant", "adaptive", "grampc", "ada", "sra"}};
inline constexpr Choices<Finding, 4> findings{"finding", {"faster", "slower", "alike", "unknown"}};
inline constexpr Choices<Effort, 3> efforts{"effort", {"low", "normal", "high"}};
inline constexpr Choices<Grouping, 5> groupings{
    "grouping", {"greedy", "edges", "stars", "designed", "coordinator"}};
inline constexpr Choices<Heuristic, 4> heuristics{
    "weights", {"uniform", "betweenness", "betweenness-max", "given"}};
inline constexpr Choices<Objective, 6> objectives{
    "objective", {"iterations", "ratio", "bound", "connectivity", "worst-case", "auto"}};
inline constexpr Choices<Rule, 6> rules{
    "rule", {"stochastic", "fastest", "any-sign", "metropolis", "max-degree", "best-constant"}};
inline constexpr Choices<Algorithm, 5> algorithms{
    "method", {"whadmm", "gossip", "extra", "nids", "gradient-tracking"}};
inline constexpr Choices<TestProblem, 3> test_problems{"problem",
                                                       {"averaging", "least-squares", "logistic"}};
inline constexpr Choices<Tuning, 4> tunings{"tuning", {"plain", "relaxed", "own", "worst-case"}};

}  // namespace edgetune::detail
