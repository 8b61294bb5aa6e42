// What a verdict says, for a network and for a problem alike.
#pragma once

#include <edgetune/design.hpp>

#include "report/document.hpp"

namespace edgetune::detail {

/// Null where there is none.
Json verdict_json(const std::optional<Verdict>& verdict);

/// A rival as a sentence names it.
std::string rival_label(Kind kind, std::string_view name);

/// "1.38 times as fast as", or as slow. With a budget it is as accurate, or as far off.
std::string gain_label(double gain, int budget);

/// "The design is 1.38 times as fast as RIVAL", or what the verdict allows in its place, without a
/// full stop. `own` is its count, or with a budget its error. `problems` are those of the test set.
std::string verdict_clause(const Verdict& verdict, double own, int budget, std::string_view rival,
                           std::string_view problems);

/// For the top of a summary: where a search for the fewest iterations lost to a rival.
void admit_failure(const std::optional<Verdict>& verdict, const DesignOptions& options,
                   Objective objective, Document& document);

}  // namespace edgetune::detail
