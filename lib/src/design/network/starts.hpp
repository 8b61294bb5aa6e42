// Each start of a design for a network is one file, and one row of this table.
#pragma once

#include <array>

#include "design/designer.hpp"
#include "design/network/subject.hpp"

namespace edgetune::detail {

bool tree_start(NetworkSubject& subject, const Study& study, Measured& candidate);
bool tree_is_out_of_reach(NetworkSubject& subject, const Study& study, const Measured& tree,
                          const Measured& best);
bool smooth_start(NetworkSubject& subject, const Study& study, Measured& candidate);

inline constexpr std::array network_starts{
    Start<NetworkSubject>{Metric::scalar, tree_start, tree_is_out_of_reach},
    Start<NetworkSubject>{Metric::scalar, smooth_start}};

}  // namespace edgetune::detail
