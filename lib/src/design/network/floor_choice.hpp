#pragma once

#include "design/network/subject.hpp"
#include "evaluate/rivals/rivals.hpp"

namespace edgetune::detail {

/// For a redundant design that no descent hardens. Of a few floors under a tuned candidate's
/// weights, it takes the one that Hardening would. The highest leaves them almost equal.
void choose_floor(NetworkSubject& subject, const std::deque<Rival>& rivals, Measured& best);

}  // namespace edgetune::detail
