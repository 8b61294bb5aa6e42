// What the local steps show of the nodes' curvature. Under a penalty D, a step's derivative by its
// pull is J = (H + D)^-1. So for D = F F^T, an eigenvalue mu of F^T J F says that the curvature is
// 1 / mu - 1 times the penalty: mu is 0 along an active constraint, and 1 where the cost is linear.
#pragma once

#include "evaluate/problem_study.hpp"

namespace edgetune::detail {

struct Probing {
  int length;          ///< The most iterations of a run.
  int samples;         ///< Of J, evenly spread over that many.
  int largest_matrix;  ///< A larger incidence gets only the diagonal of its block.
};

struct Responses {
  std::vector<Vector> blocks{};  ///< For each incidence, the mean of J on its variables.
  double iterations = 0;         ///< The runs' mean count, projected where they were cut short.
  /// The mean of log(|a - x| / |x|) at their ends, in the penalties' norm. It is high where the
  /// multipliers have had far to go, and low where x has.
  double imbalance = 0;
};

/// Where a run fails, the count is infinite and there are no blocks.
Responses measure_responses(ProblemSubject& subject, const Method& method,
                            const Instances& instances, const Probing& probing);

/// Some rows and columns of a node's matrix, which is whole or a diagonal: those of incidence k.
Vector block_of(const Sharing& sharing, int k, ConstSpan node_matrix);

/// The curvature that J shows under this penalty, in the shape of J. `limit` gets each ratio of
/// curvature to penalty, and returns the one to use.
Vector curvature_from(ConstSpan response, ConstSpan penalty, int size,
                      FunctionRef<double(double)> limit, const Context& context);

}  // namespace edgetune::detail
