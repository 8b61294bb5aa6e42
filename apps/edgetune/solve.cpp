#include "commands.hpp"
#include "invocation.hpp"

namespace edgetune::app {
namespace {

std::string trace_of(const Solution& result) {
  std::string table = "iteration,error\n";
  for (int k = 0; k < result.iterations; ++k)
    table += fmt::format("{},{}\n", k + 1, result.errors[k]);
  return table;
}

/// A name may have commas of its own, so it tries each.
template <class Input>
Edge link_named(const Input& input, std::string_view ends, std::size_t from = 0) {
  const std::size_t comma = ends.find(',', from);
  if (comma == std::string_view::npos) refuse("--without needs two nodes, as A,B, not '{}'", ends);
  try {
    return find_link(input, ends.substr(0, comma), ends.substr(comma + 1));
  } catch (const InputError&) {
    if (ends.find(',', comma + 1) == std::string_view::npos) throw;
    return link_named(input, ends, comma + 1);
  }
}

template <class Input>
void set_links(const Input& input, const Invocation& invocation, SolveOptions& options) {
  options.link_losses = invocation.link_losses(input);
  for (const std::string& ends : invocation.arguments().without)
    options.without.push_back(link_named(input, ends));
}

int solve_on(const Network& network, Invocation& invocation) {
  SolveOptions options = solve_options(invocation, nullptr);
  options.curvature = invocation.curvature(network);
  set_links(network, invocation, options);
  const Weighting weighting = invocation.weights(network);
  auto [q, b, columns] = read_averaging(invocation.arguments().data, network);
  if (weighting.sampled) invocation.note("the betweenness weights are sampled");
  if (weighting.curvature && !options.gamma) {
    invocation.check_curvature(network, q, *weighting.curvature,
                               "the design may not suit this data");
  }
  const Problem problem = averaging(std::move(q), std::move(b));
  const Solution result = solve(weighting, problem, options);
  return print_solution(invocation, result, report(result, columns));
}

int solve_on(const ConsensusProblem& problem, Invocation& invocation) {
  SolveOptions options = solve_options(invocation, &problem);
  set_links(problem, invocation, options);
  const Solution result = solve(invocation.weights(problem), problem, options);
  return print_solution(invocation, result, report(problem, result));
}

}  // namespace

int run_solve(Invocation& invocation) {
  return std::visit([&](const auto& input) { return solve_on(input, invocation); },
                    invocation.read_input());
}

SolveOptions solve_options(Invocation& invocation, const ConsensusProblem* problem) {
  const Arguments& arguments = invocation.arguments();
  if (problem == nullptr && arguments.data.empty())
    refuse("--data is required, or else a problem file (see --help)");
  const int instance = arguments.instance.value_or(1);
  if (problem != nullptr && (instance < 1 || instance > problem->instance_count())) {
    refuse("--instance must lie between 1 and {}, not {}", problem->instance_count(), instance);
  }
  SolveOptions options = arguments.settings.solve;
  if (options.metric && !options.adapt)
    refuse("--metric needs --adapt, since given weights have their own");
  options.control = invocation.control();
  options.instance = instance - 1;
  options.warm_start.shift = invocation.shift();
  if (!arguments.state.empty()) options.state = read_state(arguments.state);
  return options;
}

int print_solution(Invocation& invocation, const Solution& result, const Report& summary) {
  const std::string& trace = invocation.arguments().output;
  if (!trace.empty()) write_text(trace, trace_of(result));
  invocation.print(summary);
  if (result.status == Status::converged || invocation.arguments().settings.solve.budget > 0)
    return exit_status::done;
  throw NumericalError(fmt::format("no convergence: the error is {:.3g} after {} iterations",
                                   result.error, result.iterations));
}

}  // namespace edgetune::app
