#include "commands.hpp"
#include "invocation.hpp"

namespace edgetune::app {

int run_rate(Invocation& invocation) {
  const Arguments& arguments = invocation.arguments();
  const Network network = invocation.read_network();
  RateOptions options = arguments.settings.rate;
  options.curvature = invocation.curvature(network);
  options.control = invocation.control();
  if (!arguments.data.empty()) options.exact_curvatures = read_averaging(arguments.data, network).q;
  const Weighting weighting = invocation.weights(network);
  const RateSummary rates = rate(weighting, options);
  if (options.certify) {
    const Curvature range = options.curvature.value_or(weighting.curvature.value_or(Curvature()));
    invocation.check_curvature(network, options.exact_curvatures, range,
                               "the guarantee does not cover this data");
  }
  if (!arguments.output.empty())
    write_text(arguments.output, gradient_table(network, weighting, options));
  invocation.print(report(network, weighting, rates, options));
  return exit_status::done;
}

}  // namespace edgetune::app
