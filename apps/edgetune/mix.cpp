#include "commands.hpp"
#include "invocation.hpp"

namespace edgetune::app {

int run_mix(Invocation& invocation) {
  const Arguments& arguments = invocation.arguments();
  MixOptions options = arguments.settings.mix;
  options.control = invocation.control();
  if (!arguments.output.empty()) check_output(arguments.output, Content::mixing_matrix);
  const Network network = invocation.read_network();
  options.time_limit = invocation.time_left();
  const Mixing result = mix(network, options);
  if (!arguments.output.empty()) write_mixing(arguments.output, network, result);
  invocation.print(report(network, result));
  return exit_status_after(result.status);
}

}  // namespace edgetune::app
