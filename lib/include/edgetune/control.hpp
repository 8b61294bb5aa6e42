#pragma once

#include <edgetune/export.h>

#include <cstdint>
#include <functional>
#include <string_view>

namespace edgetune {

/// The relative error at which a run has converged, unless the options say otherwise.
inline constexpr double default_tolerance = 1e-6;

struct Progress {
  std::string_view stage;  ///< What is being done, for people to read.
  double fraction = 0;     ///< How much of this stage is done, from 0 to 1.
};

/// How a call runs. The same input, seed and thread count give the same result.
struct Control {
  int threads = 0;  ///< 0 takes every core, within OpenMP's limit and the process's CPU quota.
  std::uint64_t seed = 1;
  /// Called up to 20 times a second, by any of the call's threads but never by two at once.
  /// Return false to stop the call.
  std::function<bool(const Progress&)> progress{};
};

/// How long a search may work. `low` takes a small fraction of the usual time, and `high` up to
/// some thirty times as long.
enum class Effort { low, normal, high };

/// Why a search or a solve ended. After a `numerical_failure` of an eigen-solve or a linear solve,
/// a design has the best weights until then, and may lack some figures. With `no_convergence`
/// nothing was tuned, or nothing arrived, and the result is no design.
enum class Status {
  converged,
  effort_limit,
  time_limit,
  interrupted,
  numerical_failure,
  no_convergence
};

EDGETUNE_API std::string_view to_string(Status status);

}  // namespace edgetune
