#pragma once

#include "support/function_ref.hpp"

namespace edgetune::detail {

/// Runs `finish` after `work`, also where a stop or a failure ends that. A destructor could not, as
/// `finish` may allocate, and so throw.
inline void run_then_finish(FunctionRef<void()> work, FunctionRef<void()> finish) {
  try {
    work();
  } catch (...) {
    finish();
    throw;
  }
  finish();
}

}  // namespace edgetune::detail
