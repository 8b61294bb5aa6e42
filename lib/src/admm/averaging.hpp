// The paper's test problem, f_i = (q_i / 2) |x - b_i|^2, on which designs for a network are made
// and counted.
#pragma once

#include <edgetune/solve.hpp>

#include "admm/trials.hpp"
#include "spectral/laplacian.hpp"

namespace edgetune::detail {

/// One problem, in the order of the vertices.
struct AveragingProblem {
  static constexpr int dimension = 3;

  /// The paper's: q_i uniform within the curvature, and b_i uniform in [0, n]^columns.
  static AveragingProblem draw(const Topology& topology, const Curvature& curvature, Random random,
                               int columns = dimension);

  /// As the general iteration takes it.
  Problem in_user_order(const Topology& topology) const;

  Vector q;
  Block b;
};

/// The first problems of a stream, which are the same whatever the groups and weights. Each case is
/// a range of curvature, and all get the same observations.
struct AveragingDraws {
  int size() const { return count(cases) * per_case; }
  AveragingProblem draw(const Topology& topology, int problem,
                        int columns = AveragingProblem::dimension) const {
    return AveragingProblem::draw(topology, cases[problem / per_case],
                                  random.branch(problem % per_case), columns);
  }

  std::vector<Curvature> cases;
  int per_case;
  Random random;
};

/// Each vertex's mean curvature.
Vector typical_curvatures(const Topology& topology, const Curvature& curvature);

}  // namespace edgetune::detail
