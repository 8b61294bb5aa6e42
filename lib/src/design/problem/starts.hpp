// Each start of a design for a problem is one file, and one row of this table. The rivals with
// fixed penalties are starts too.
#pragma once

#include <array>

#include "design/designer.hpp"
#include "evaluate/problem_study.hpp"

namespace edgetune::detail {

/// The curvature that the local steps show, as a metric of that shape.
template <Metric Shape>
bool measured_start(ProblemStudy& study, const Evaluator& evaluator, const Candidate& scalar,
                    Candidate& candidate);

inline constexpr std::array problem_starts{
    Start<ProblemStudy>{Metric::diagonal, measured_start<Metric::diagonal>},
    Start<ProblemStudy>{Metric::matrix, measured_start<Metric::matrix>}};

}  // namespace edgetune::detail
