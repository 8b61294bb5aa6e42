#include "parsers.hpp"

#include "agent_parsers.hpp"
#include "read/formats/formats.hpp"
#include "read/grid.hpp"
#include "read/loss_table.hpp"
#include "read/mixing_matrix.hpp"
#include "read/node_tables.hpp"
#include "read/problem_file.hpp"
#include "read/regression.hpp"
#include "read/shift_table.hpp"
#include "store/problem_file.hpp"
#include "store/weight_files.hpp"

namespace edgetune::tests {
namespace {

using namespace detail;

/// Whatever names came in must survive both weight files.
void check_round_trip(const Network& whole) {
  if (whole.node_count() > 1000) return;
  const Network network = whole.largest_component();
  const NetworkData& data = NetworkData::of(network);
  Weighting written = make_weights(network, Heuristic::uniform, Grouping::greedy, {.threads = 1});
  written.gamma = written.theta = 0.5;
  for (const auto write : {design_json, weights_csv}) {
    try {
      if (parse_weights(decode_source("weights", write(data, written)), data).groups ==
          written.groups)
        continue;
    } catch (const InputError& error) {
      throw std::logic_error(error.what());
    }
    throw std::logic_error("the groups changed on their way through a file");
  }
}

/// A problem that was accepted must be written as a file that reads back the same.
void check_round_trip(const ConsensusProblem& problem) {
  const std::string text = problem_json(ProblemData::of(problem));
  try {
    if (problem_json(ProblemData::of(parse_problem(decode_source("problem", text)))) != text) {
      throw std::logic_error("the problem changed on its way through a file");
    }
  } catch (const InputError& error) {
    throw std::logic_error(error.what());
  }
  if (problem.variables().size() <= 50) problem.check({.threads = 1});
}

ConsensusProblem known_problem() {
  return ConsensusProblem::from_quadratics({{"a", {"x", "y"}}, {"b", {"x", "y"}}});
}

}  // namespace

std::vector<std::string> parser_names() {
  std::vector<std::string> names{"detect",  "weights",    "data",      "curvature", "problem",
                                 "opf",     "regression", "penalties", "mixing",    "loss",
                                 "message", "agent",      "shift"};
  names.insert(names.end(), formats.words.begin(), formats.words.end());
  return names;
}

void exercise_parser(std::string_view parser, std::string bytes) {
  if (parser == "message") return exercise_message(bytes);
  if (parser == "agent") return exercise_saved_state(bytes);
  const Network known = Network::from_edges(4, {{0, 1}, {1, 2}, {2, 3}}, {}, {"a", "b", "c", "4"});
  try {
    const Source source = decode_source("input", std::move(bytes));
    if (parser == "weights") {
      parse_weights(source, NetworkData::of(known));
    } else if (parser == "mixing") {
      parse_mixing(source, NetworkData::of(known));
    } else if (parser == "data") {
      parse_averaging_data(source, NetworkData::of(known));
    } else if (parser == "curvature") {
      parse_curvature(source, NetworkData::of(known));
    } else if (parser == "loss") {
      parse_loss(source, NetworkData::of(known), KnownLinks(NetworkData::of(known)));
    } else if (parser == "problem") {
      check_round_trip(parse_problem(source));
    } else if (parser == "opf") {
      const Grid grid = parse_grid(source);
      if (grid.buses.size() <= 50)
        check_round_trip(opf_on(grid, {.instances = 2, .control = {.threads = 1}}));
    } else if (parser == "regression") {
      check_round_trip(parse_regression(source, known, {.target = "y"}));
    } else if (parser == "penalties") {
      parse_weights(source, ProblemData::of(known_problem()));
    } else if (parser == "shift") {
      parse_shift(source, known_problem());
    } else if (parser == "points") {
      check_round_trip(parse_network(source, {.radius = 5, .nearest = 2}));
    } else {
      check_round_trip(parse_network(source, {parser == "detect" ? "" : std::string(parser)}));
    }
  } catch (const InputError&) {
  }
}

}  // namespace edgetune::tests
