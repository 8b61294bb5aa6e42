#pragma once

#include "evaluate/failures.hpp"

namespace edgetune::detail {

/// A link is spare where the holders of each variable stay connected without it.
Routes spare_links(const Sharing& sharing);

/// True where those with the weight of a failure leave the holders of some variable apart.
bool falls_apart(const Sharing& sharing, const Vector& weights);

/// The sharing must outlive them.
Outages outages_of(const Sharing& sharing, Context& context);

}  // namespace edgetune::detail
