#pragma once

#include <edgetune/control.hpp>

#include <functional>

namespace edgetune::app {

namespace exit_status {
inline constexpr int done = 0;
inline constexpr int bad_input = 2;
inline constexpr int numerical_failure = 3;
inline constexpr int interrupted = 130;
}  // namespace exit_status

/// For a search that has printed its result. It throws NumericalError for a status that is a
/// failure.
int exit_status_after(Status status);

/// Runs the body, and turns what it throws into one message and a status.
int with_exit_status(const std::function<int()>& body);

}  // namespace edgetune::app
