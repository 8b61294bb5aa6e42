#pragma once

#include <edgetune/design.hpp>

#include "design/pipeline.hpp"

namespace edgetune::detail {

Verdict verdict_of(const Outcome& found);

/// True where a search for the fewest iterations ended clearly behind a rival.
inline bool is_behind(const std::optional<Verdict>& verdict, const DesignOptions& options,
                      Objective objective) {
  return verdict && verdict->finding == Finding::slower && !options.weights && !options.redundant &&
         objective == Objective::iterations;
}

/// The same, for a rival that the search could have returned.
inline bool has_lost(const std::optional<Verdict>& verdict, const DesignOptions& options,
                     Objective objective) {
  return verdict && is_behind(verdict, options, objective) &&
         !(options.metric == Metric::scalar && verdict->rival == to_string(Kind::scaled));
}

/// How many solves it takes to save so many iterations, at the design's mean count.
double payback_solves(const Verdict& verdict, double iterations, std::int64_t search_iterations);

}  // namespace edgetune::detail
