#include "exit_status.hpp"

#include <edgetune/error.hpp>

#include "flags.hpp"
#include "interrupt.hpp"

namespace edgetune::app {

int exit_status_after(Status status) {
  if (status == Status::interrupted || (status == Status::no_convergence && interrupt_requested()))
    return exit_status::interrupted;
  if (status == Status::no_convergence)
    throw NumericalError("no convergence: no run converged, so no design was written");
  if (status == Status::numerical_failure)
    throw NumericalError("a numerical failure ended the work; the result is the best until then");
  return exit_status::done;
}

int with_exit_status(const std::function<int()>& body) {
  const auto fail = [](int status, const char* message) {
    tell("edgetune", message);
    return status;
  };
  try {
    return body();
  } catch (const InputError& error) {
    return fail(exit_status::bad_input, error.what());
  } catch (const Cancelled& error) {
    return fail(exit_status::interrupted, error.what());
  } catch (const std::bad_alloc&) {
    return fail(exit_status::bad_input, "the job does not fit in the memory that may be used here");
  } catch (const std::exception& error) {
    return fail(exit_status::numerical_failure, error.what());
  }
}

}  // namespace edgetune::app
