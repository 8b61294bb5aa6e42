// The search for the curvatures, within the range, on which some penalties are slowest. A *case* is
// a Curvature whose ends meet. The known ones are a start, and the hardest of them climb the
// gradient of the error, which the adjoint gives by each node's curvature.
#pragma once

#include "evaluate/conditions.hpp"
#include "evaluate/study.hpp"

namespace edgetune::detail {

/// Every node at alpha, and every node at beta, which are where the certificate's conditions bind.
/// Then the two ends laid out along its critical mode, and last a log-uniform draw.
std::vector<Curvature> known_cases(const Laplacian& laplacian, const Curvature& range);

/// `typical` is a rough count of one run, for the plan. `more` are further cases to try.
WorstCase find_worst_case(const DesignSpace& space, const Conditions& conditions,
                          const Candidate& candidate, double typical, Stream stream,
                          std::span<const Curvature> more = {});

/// For a table. Where the search would take too long, it is projected from the slowest modes. The
/// candidate takes `typical` iterations on typical problems.
WorstCase worst_case_figure(const DesignSpace& space, const Conditions& conditions,
                            const Candidate& candidate, double typical);

}  // namespace edgetune::detail
