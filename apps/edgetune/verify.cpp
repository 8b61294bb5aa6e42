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

std::string drawing_of(const Network& network, const Race& race) {
  return drawing(network, race.fastest, race.critical_links);
}

std::string drawing_of(const ConsensusProblem& problem, const Race& race) {
  return drawing(problem, race.fastest);
}

template <class Input>
VerifyOptions options_from(Invocation& invocation, const Input& input) {
  const Arguments& arguments = invocation.arguments();
  VerifyOptions options = arguments.settings.verify;
  if (is_word_for<TestProblem>(arguments.problem))
    options.problem = from_string<TestProblem>(arguments.problem);
  options.test = invocation.test();
  options.warm_start.shift = invocation.shift();
  options.link_losses = invocation.link_losses(input);
  options.control = invocation.control();
  for (const std::string& name : arguments.weights) {
    if constexpr (std::is_same_v<Input, Network>) {
      if (!is_word_for<Heuristic>(name) && is_mixing_file(name)) {
        options.mixings.emplace_back(read_mixing(name, input)).name =
            name_among(arguments.weights, name);
        continue;
      }
    }
    // A heuristic enters on each grouping; a file brings its own groups.
    const bool on_each =
        is_word_for<Heuristic>(name) && has_groupings(input) && !options.groupings.empty();
    for (const Grouping grouping : on_each ? options.groupings : std::vector{Grouping::greedy}) {
      options.weights.push_back(invocation.weights(input, name, grouping));
      options.weights.back().name = name_among(arguments.weights, name);
    }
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
    write_report(path, result, [&] { return drawing_of(input, race); });
  if (const std::string& path = invocation.arguments().output; !path.empty())
    write_text(path, result.trace);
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
