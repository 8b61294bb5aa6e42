// The search for the gamma and theta with the fewest iterations.
#pragma once

#include "evaluate/conditions.hpp"

namespace edgetune::detail {

struct Shape {
  Vector values;    ///< One a node vertex.
  double quotient;  ///< x^T L x / x^T M x
};

/// Near the slowest mode of L x = lambda M x, for a diagonal M. It costs a factorization.
Shape slowest_shape(const Laplacian& laplacian, const Vector& mass);

/// The parameters that damp the slowest mode almost critically.
Parameters first_guess(const Laplacian& laplacian, const Conditions& conditions);

/// The same, with the distance from the rim in place of the slowest mode. It costs one product.
Parameters rough_guess(const Laplacian& laplacian, const Conditions& conditions);

struct TuningTask {
  std::optional<double> gamma{};  ///< Held fixed where it is given.
  std::optional<double> theta{};
  RunLimits limits{};
  /// A run is cut short at this multiple of the best mean count. By default the runs are taken to
  /// be about equally long.
  std::optional<double> patience{};
  std::pair<double, double> gammas{0, infinity};  ///< The range of the search.
};

/// Starts from `best` and improves it in place, so that a stop keeps what was found.
void tune(Trials& trials, int evaluations, const TuningTask& task, Parameters& best);

/// The same on averaging problems that are used for nothing else, with the usual effort.
void tune(const DesignSpace& space, const Vector& weights, const Conditions& conditions,
          const TuningTask& task, Parameters& best);

/// What the usual effort is, in these conditions.
effort::Tuning tuning_effort(const Topology& topology, const Conditions& conditions);

}  // namespace edgetune::detail
