#pragma once

#include "design/network/subject.hpp"
#include "design/pipeline.hpp"
#include "design/spectral/spectral_search.hpp"

namespace edgetune::detail {

/// The weights that are best for a spectral objective, the rivals' included. They are the only
/// start of such a design. `found` gets the search's status and its bound.
Start spectral_start(NetworkSubject& subject, Objective objective, Rivals& rivals,
                     SpectralDesign& found);

}  // namespace edgetune::detail
