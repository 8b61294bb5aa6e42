#pragma once

namespace edgetune::detail {

/// Runs a function when it goes out of scope, also when a stop unwinds the stack.
template <class Function>
struct Finally {
  Function function;
  ~Finally() { function(); }
};
template <class Function>
Finally(Function) -> Finally<Function>;

}  // namespace edgetune::detail
