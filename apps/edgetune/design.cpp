#include <charconv>

#include "commands.hpp"
#include "invocation.hpp"

namespace edgetune::app {
namespace {

int links_from(const std::string& word) {
  if (word == "fewest") return fewest_links;
  int links = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), links);
  if (error != std::errc() || end != word.data() + word.size() || links < 0)
    refuse("--links must be a count or fewest, not '{}'", word);
  return links;
}

DesignOptions options_from(Invocation& invocation) {
  const Arguments& arguments = invocation.arguments();
  DesignOptions options{
      .objective = from_string<Objective>(only_value(arguments.objectives, "--objective", "auto")),
      .grouping = invocation.grouping(),
      .symmetric = arguments.symmetric,
      .control = invocation.control(),
      .theta = arguments.theta,
      .tolerance = arguments.tolerance,
      .gamma = arguments.gamma,
      .loss = arguments.loss,
      .effort = from_string<Effort>(arguments.effort),
      .abs_tol = arguments.abs_tol};
  if (!arguments.metrics.empty())
    options.metric = from_string<Metric>(only_value(arguments.metrics, "--metric", ""));
  if (!arguments.links.empty()) options.links = links_from(arguments.links);
  options.redundant = arguments.redundant;
  if (!arguments.weights.empty() && is_spectral(options.objective)) {
    invocation.note("--weights keeps the weights, so --objective has no effect");
  }
  if (!arguments.weights.empty() && options.metric) {
    invocation.note("--weights keeps the weights, so --metric has no effect");
  }
  return options;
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
  options.time_limit = invocation.time_left();
  const auto result = design(input, options);
  if (!arguments.output.empty() && result.status != Status::no_convergence)
    write_weights(arguments.output, input, result.weighting());
  const Report summary = report(input, result, options);
  if (!arguments.report.empty())
    write_text(arguments.report, page(summary, drawing(input, result.weighting())));
  invocation.print(summary);
  return exit_status_after(result.status);
}

}  // namespace

int run_design(Invocation& invocation) {
  const DesignOptions options = options_from(invocation);
  const std::string& output = invocation.arguments().output;
  if (!output.empty()) check_output(output, Content::network_weights);
  return std::visit([&](const auto& input) { return design_for(input, options, invocation); },
                    invocation.read_input());
}

}  // namespace edgetune::app
