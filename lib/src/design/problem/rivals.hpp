// The penalties that people use without a design.
#pragma once

#include "evaluate/problem_study.hpp"
#include "problem/problem_weights.hpp"

namespace edgetune::detail {

struct TunedRival {
  std::string name;
  bool sampled;
  Setting setting;
};

/// The best single rho, with theta as the task says.
TunedRival one_rho(Study& study, const Sharing& sharing, std::optional<double> theta);

/// The better kind of betweenness; nothing without a network, or where it is uniform.
std::optional<TunedRival> best_betweenness(Study& study, const ProblemData& problem,
                                           const Sharing& sharing, std::optional<double> theta,
                                           bool symmetric);

/// The better rule of residual balancing, from the first rho that suits it best.
TunedRival best_balancing(Study& study, const Sharing& sharing, const Setting& one_rho,
                          std::optional<double> theta);

/// rho = 1, at this theta or else 1/2.
TunedRival untuned(const Sharing& sharing, std::optional<double> theta);

}  // namespace edgetune::detail
