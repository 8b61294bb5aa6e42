// An option that would do nothing gets a note, through every front.
#pragma once

#include <edgetune/design.hpp>
#include <edgetune/verify.hpp>

#include "report/document.hpp"

namespace edgetune::detail {

/// `problem` is null for a network.
void note_idle_options(const DesignOptions& options, const Groups& groups,
                       const ConsensusProblem* problem, bool by_residuals, Document& document);
void note_idle_options(const VerifyOptions& options, const ConsensusProblem* problem,
                       bool by_residuals, Document& document);

}  // namespace edgetune::detail
