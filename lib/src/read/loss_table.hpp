#pragma once

#include "problem/known_links.hpp"
#include "text/source.hpp"

namespace edgetune::detail {

/// `source,target,loss` or `source,target,delivery`, with the names of those nodes. Each link comes
/// once, with the mean of its directions.
std::vector<LinkLoss> parse_loss(const Source& source, const NetworkData& nodes,
                                 const KnownLinks& links);

}  // namespace edgetune::detail
