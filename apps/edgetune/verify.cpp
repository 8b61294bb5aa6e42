#include "commands.hpp"
#include "invocation.hpp"

namespace edgetune::app {
namespace {

/// A file goes by its own name, unless another folder has one of that name too.
std::string name_among(const std::vector<std::string>& paths, const std::string& path) {
  const auto leaf = [](const std::string& of) { return std::filesystem::path(of).filename(); };
  return std::ranges::count(paths, leaf(path), leaf) > 1 ? path : leaf(path).string();
}

bool has_groupings(const Network& network) {
  return network.edge_count().has_value();
}

bool has_groupings(const ConsensusProblem& /*problem*/) {
  return true;
}

template <class Input>
VerifyOptions options_from(Invocation& invocation, const Input& input) {
  const Arguments& arguments = invocation.arguments();
  VerifyOptions options{.symmetric = arguments.symmetric,
                        .problem = is_word_for<TestProblem>(arguments.problem)
                                       ? from_string<TestProblem>(arguments.problem)
                                       : TestProblem::averaging,
                        .ridge = arguments.ridge,
                        .tolerance = arguments.tolerance,
                        .max_iterations = arguments.max_iterations.value_or(0),
                        .time_limit = arguments.time_limit.value_or(VerifyOptions().time_limit),
                        .control = invocation.control(),
                        .theta = arguments.theta,
                        .loss = arguments.loss,
                        .effort = from_string<Effort>(arguments.effort),
                        .method = from_string<Algorithm>(arguments.method),
                        .abs_tol = arguments.abs_tol};
  for (const std::string& word : arguments.metrics)
    options.metrics.push_back(from_string<Metric>(word));
  options.runs = arguments.runs.value_or(options.runs);
  if (!arguments.objectives.empty()) options.objectives.clear();
  for (const std::string& word : arguments.objectives)
    options.objectives.push_back(from_string<Objective>(word));
  for (const std::string& word : arguments.groupings)
    options.groupings.push_back(from_string<Grouping>(word));
  for (const std::string& name : arguments.weights) {
    // A heuristic enters on each grouping; a file brings its own groups.
    const bool on_each =
        is_word_for<Heuristic>(name) && has_groupings(input) && !options.groupings.empty();
    for (const Grouping grouping : on_each ? options.groupings : std::vector{Grouping::greedy}) {
      options.weights.push_back(invocation.weights(input, name, grouping));
      options.weights.back().name = name_among(arguments.weights, name);
    }
  }
  if (!options.weights.empty() && !arguments.objectives.empty() &&
      std::ranges::count(options.objectives, Objective::worst_case) == 0) {
    invocation.note("with --weights nothing is designed, so --objective has no effect");
  }
  if (!options.weights.empty() && !options.metrics.empty()) {
    invocation.note("with --weights nothing is designed, so --metric has no effect");
  }
  if (options.problem == TestProblem::averaging && options.ridge != VerifyOptions().ridge) {
    invocation.note(
        "only least-squares and logistic have a ridge term to set, so --ridge has no effect");
  }
  return options;
}

template <class Input>
int race_on(const Input& input, Invocation& invocation) {
  VerifyOptions options = options_from(invocation, input);
  if constexpr (std::is_same_v<Input, Network>) options.curvature = invocation.curvature(input);
  const Race race = verify(input, options);
  const Report result = report(input, race, options);
  if (const std::string& path = invocation.arguments().report; !path.empty())
    write_text(path, page(result, drawing(input, race.fastest)));
  invocation.print(result);
  return std::ranges::any_of(race.contenders, &Contender::arrived) ? exit_status_after(race.status)
                                                                   : exit_status::numerical_failure;
}

}  // namespace

int run_verify(Invocation& invocation) {
  return std::visit([&](const auto& input) { return race_on(input, invocation); },
                    invocation.read_input());
}

}  // namespace edgetune::app
