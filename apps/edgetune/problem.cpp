#include "commands.hpp"
#include "invocation.hpp"

namespace edgetune::app {
namespace {

int write_and_describe(Invocation& invocation, const ConsensusProblem& problem) {
  write_problem(invocation.arguments().output, problem);
  for (const std::string& note : problem.notes()) invocation.note(note);
  invocation.print(report(problem));
  return exit_status::done;
}

}  // namespace

int run_problem_opf(Invocation& invocation) {
  const Arguments& arguments = invocation.arguments();
  OpfOptions options = arguments.settings.opf;
  if (arguments.times_given("areas") > 0 && options.areas < 2)
    refuse("--areas must be at least 2, not {}", options.areas);
  options.control = invocation.control();
  return write_and_describe(invocation, opf_problem(arguments.network, options));
}

int run_problem_regression(Invocation& invocation) {
  const Arguments& arguments = invocation.arguments();
  const ConsensusProblem problem =
      regression_problem(invocation.read_network(), arguments.data, arguments.settings.regression);
  invocation.note(
      "the file has no links: give the network beside it, as in `design NETWORK --problem FILE`");
  return write_and_describe(invocation, problem);
}

}  // namespace edgetune::app
