// Each start of a design for a network is one file, and one line of `network_starts`.
#pragma once

#include "design/network/subject.hpp"
#include "design/pipeline.hpp"

namespace edgetune::detail {

Start tree_start(NetworkSubject& subject);
Start smooth_start(NetworkSubject& subject);

inline std::vector<Start> network_starts(NetworkSubject& subject) {
  return {tree_start(subject), smooth_start(subject)};
}

}  // namespace edgetune::detail
