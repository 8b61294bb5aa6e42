#include "commands.hpp"
#include "invocation.hpp"

namespace edgetune::app {

int run_split(Invocation& invocation) {
  const Arguments& arguments = invocation.arguments();
  const SolveOptions& asked = arguments.settings.solve;
  invocation.print(split(arguments.network, arguments.folder,
                         {.dimension = arguments.dimension,
                          .abs_tol = asked.abs_tol,
                          .diameter = arguments.diameter,
                          .metric = asked.metric,
                          .adapt = asked.adapt}));
  return exit_status::done;
}

}  // namespace edgetune::app
