#pragma once

#include "admm/method.hpp"
#include "admm/trials.hpp"
#include "problem/instance.hpp"

namespace edgetune::detail {

/// Fixed penalties of that shape, with gamma in them, from runs in which they tune themselves. Each
/// run starts from the mean of those before it, and together they take at most `limits.iterations`.
/// Nothing where no run lasted long enough to show any.
std::optional<Penalties> settled_penalties(const Method& method, Metric shape,
                                           const Instances& instances, RunLimits limits,
                                           Context& context);

}  // namespace edgetune::detail
