#include "commands.hpp"
#include "invocation.hpp"

namespace edgetune::app {
namespace {

std::string drawing_of(const Network& network, const Design& design) {
  return drawing(network, design.weighting(), design.critical_links);
}

std::string drawing_of(const ConsensusProblem& problem, const ProblemDesign& design) {
  return drawing(problem, design.weighting());
}

template <class Input>
int design_for(const Input& input, DesignOptions options, Invocation& invocation) {
  const Arguments& arguments = invocation.arguments();
  if constexpr (std::is_same_v<Input, Network>) {
    options.curvature = invocation.curvature(input);
  } else if (!arguments.output.empty()) {
    check_output(arguments.output, Content::problem_weights);
  }
  if (!arguments.weights.empty()) options.weights = invocation.weights(input);
  options.test = invocation.test();
  options.warm_start.shift = invocation.shift();
  options.link_losses = invocation.link_losses(input);
  options.time_limit = invocation.time_left();
  const auto result = design(input, options);
  if (!arguments.output.empty() && result.status != Status::no_convergence)
    write_weights(arguments.output, input, result.weighting());
  const Report summary = report(input, result, options);
  if (!arguments.report.empty())
    write_report(arguments.report, summary, [&] { return drawing_of(input, result); });
  invocation.print(summary);
  return exit_status_after(result.status);
}

}  // namespace

int run_design(Invocation& invocation) {
  DesignOptions options = invocation.arguments().settings.design;
  options.control = invocation.control();
  const std::string& output = invocation.arguments().output;
  if (!output.empty()) check_output(output, Content::network_weights);
  return std::visit([&](const auto& input) { return design_for(input, options, invocation); },
                    invocation.read_input());
}

}  // namespace edgetune::app
