#include "commands.hpp"
#include "invocation.hpp"

namespace edgetune::app {

int run_split(Invocation& invocation) {
  const Arguments& arguments = invocation.arguments();
  invocation.print(
      split(arguments.network, arguments.folder,
            {arguments.dimension, arguments.settings.solve.abs_tol, arguments.diameter}));
  return exit_status::done;
}

}  // namespace edgetune::app
