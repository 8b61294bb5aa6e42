// Each start of a design for a network is one file, and one row of this table.
#pragma once

#include <array>

#include "design/designer.hpp"
#include "evaluate/averaging_study.hpp"

namespace edgetune::detail {

bool tree_start(AveragingStudy& study, const Evaluator& evaluator, Candidate& candidate);
bool tree_is_out_of_reach(AveragingStudy& study, const Evaluator& evaluator, const Candidate& tree,
                          const Candidate& best);
bool smooth_start(AveragingStudy& study, const Evaluator& evaluator, Candidate& candidate);

inline constexpr std::array network_starts{
    Start<AveragingStudy>{Metric::scalar, tree_start, tree_is_out_of_reach},
    Start<AveragingStudy>{Metric::scalar, smooth_start}};

}  // namespace edgetune::detail
