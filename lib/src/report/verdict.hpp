// What a verdict says, for a network and for a problem alike.
#pragma once

#include <edgetune/design.hpp>

#include "report/document.hpp"

namespace edgetune::detail {

/// Null where there is none.
Json verdict_json(const std::optional<Verdict>& verdict);

/// A rival as a sentence names it.
std::string rival_label(Kind kind, std::string_view name);

/// "1.38 times as fast as", or as slow.
std::string gain_label(double gain);

/// "The design is 1.38 times as fast as RIVAL", or what the verdict allows in its place, without a
/// full stop. `problems` are those of the test set.
std::string verdict_clause(const Verdict& verdict, double iterations, std::string_view rival,
                           std::string_view problems);

/// For the top of a summary: where a search for the fewest iterations lost to a rival.
void admit_failure(const std::optional<Verdict>& verdict, const DesignOptions& options,
                   Objective objective, Document& document);

}  // namespace edgetune::detail
