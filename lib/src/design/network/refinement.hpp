// Descends the iteration count itself, over log w, log gamma and theta, by stochastic gradients
// through the solver. Every step draws fresh problems, so there is no training set to overfit,
// and the loss looks past the tolerance, so that no slow mode can hide just below it.
//
// For the worst case each step runs a pool of hard cases, of which the slowest weigh the most. At
// each checkpoint the search for harder ones renews the pool.
//
// Where messages get lost, each step also runs without losses, so that the design does not come to
// depend on the damping that they give.
#pragma once

#include "design/network/subject.hpp"
#include "evaluate/rivals/rivals.hpp"

namespace edgetune::detail {

/// Improves a tuned candidate in place. It is replaced only by one that does better on problems
/// that the descent has not seen. False where the network is too large for the full effort.
bool refine(NetworkSubject& subject, const std::deque<Rival>& rivals, Measured& best);

/// The least share of a start's count that refinement can be hoped to leave.
double refined_share(const DesignSpace& space, const Conditions& conditions, double iterations);

}  // namespace edgetune::detail
