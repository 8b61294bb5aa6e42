#include "commands.hpp"
#include "invocation.hpp"

namespace edgetune::app {

int run_reproduce(Invocation& invocation) {
  const Arguments& arguments = invocation.arguments();
  const auto experiments = reproduce(arguments.settings.experiment_runs, invocation.control());
  const Report result = report(experiments);
  if (!arguments.report.empty()) {
    const Experiment& largest = experiments.back();
    write_report(arguments.report, result,
                 [&] { return drawing(largest.network, largest.race.fastest); });
  }
  if (!arguments.output.empty()) write_text(arguments.output, result.trace);
  invocation.print(result);
  return exit_status::done;
}

}  // namespace edgetune::app
