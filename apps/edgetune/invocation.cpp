#include "invocation.hpp"

#include <unistd.h>

#include <utility>

#include "commands.hpp"
#include "interrupt.hpp"

namespace edgetune::app {
namespace {

/// The file that a write to this name would reach, whether it exists or not.
std::filesystem::path destination_of(std::filesystem::path path) {
  constexpr int most_links = 40;
  std::error_code error;
  for (int link = 0; link < most_links && is_symlink(path, error); ++link)
    path = path.parent_path() / read_symlink(path, error);
  const std::filesystem::path resolved = weakly_canonical(absolute(path, error), error);
  return error ? path : resolved;
}

bool are_one_file(const std::string& first, const std::string& second) {
  std::error_code missing;
  return std::filesystem::equivalent(first, second, missing) ||
         destination_of(first) == destination_of(second);
}

void require_not_an_input(const std::string& output, const Arguments& arguments) {
  std::vector<std::string> inputs = arguments.weights;
  inputs.insert(inputs.end(),
                {arguments.network, arguments.curvature, arguments.data, arguments.problem,
                 arguments.test, arguments.shift, arguments.state, arguments.loss_table});
  for (const std::string& input : inputs) {
    std::error_code missing;
    const bool is_same =
        std::filesystem::equivalent(input == "-" ? "/dev/stdin" : input, output, missing);
    if (is_same) refuse("cannot write {}: it is an input of this command", output);
  }
}

bool file_exists(const std::string& name) {
  std::error_code unreadable;
  return name == "-" || std::filesystem::exists(name, unreadable);
}

}  // namespace

Invocation::Invocation(const Arguments& arguments) : arguments_(arguments) {
  for (const std::string& output : {arguments.output, arguments.report}) {
    if (output.empty()) continue;
    require_not_an_input(output, arguments);
    check_output(output, output == arguments.report ? Content::report : Content::text);
  }
  if (!arguments.output.empty() && !arguments.report.empty() &&
      are_one_file(arguments.output, arguments.report))
    refuse("--report and {} name the same file",
           arguments.command == run_design ? "--output" : "--trace");
  for (const char* name : {"objective", "grouping", "metric"}) {
    if (arguments.times_given(name) > 1 && arguments.command != run_verify)
      refuse("--{} may repeat only in verify", name);
  }
  if (arguments.times_given("nearest") > 0 && arguments.settings.read.nearest == 0)
    refuse("--nearest must be at least 1");
  if (arguments.times_given("budget") > 0 && arguments.settings.design.budget == 0)
    refuse("--budget must be at least 1");
  if (!arguments.quiet && isatty(STDERR_FILENO) != 0) bar_.emplace();
}

/// Setting up and writing take up to twice as long as reading did.
double Invocation::time_left() const {
  const double limit = arguments_.settings.design.time_limit;
  if (arguments_.times_given("time_limit") == 0) return limit;
  if (!(limit > 0 && std::isfinite(limit)))
    refuse("--time-limit must be positive and finite, not {}", limit);
  const double reading =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  return std::max(1e-3, limit - 3 * reading);
}

Network Invocation::read_network() {
  if (bar_ && arguments_.network != "-") bar_->show({"reading the network"});
  return prepared(edgetune::read_network(arguments_.network, arguments_.settings.read));
}

std::variant<Network, ConsensusProblem> Invocation::read_input() {
  if (bar_ && arguments_.network != "-") bar_->show({"reading"});
  auto input = read_network_or_problem(arguments_.network, arguments_.settings.read);
  const std::string& file = arguments_.problem;
  const bool is_test_problem = arguments_.command == run_verify && is_word_for<TestProblem>(file);
  if (auto* network = std::get_if<Network>(&input)) {
    *network = prepared(*network);
    if (file.empty() || is_test_problem) {
      if (!arguments_.shift.empty()) refuse("--shift needs a problem file");
      if (!arguments_.state.empty()) refuse("--state needs a problem file");
      if (arguments_.instance) refuse("--instance needs a problem file");
      return input;
    }
    if (arguments_.command == run_verify && !file_exists(file)) {
      refuse("--problem '{}' is not a file, and a test problem must be one of {}", file,
             list_of<TestProblem>());
    }
    input = read_problem(file).over(*network);
  } else if (!file.empty()) {
    refuse("{} is a problem file, so --problem has no place beside it", arguments_.network);
  } else {
    const auto& groupings = arguments_.settings.verify.groupings;
    if (!groupings.empty() && std::ranges::count(groupings, Grouping::coordinator) == 0)
      note("without a network the shared variables make the groups, so --grouping has no effect");
    if (arguments_.settings.largest_component)
      note("a problem file has no links, so --largest-component has no effect");
  }
  refuse_network_options();
  if (!arguments_.shift.empty())
    shift_ = read_shift(arguments_.shift, std::get<ConsensusProblem>(input));
  for (const std::string& text : std::get<ConsensusProblem>(input).notes()) note(text);
  return input;
}

void Invocation::refuse_network_options() const {
  if (!arguments_.curvature.empty()) refuse("--curvature is for networks: a problem has its own");
  if (!arguments_.data.empty()) refuse("--data is for networks: a problem has its own");
  for (const Objective objective : arguments_.settings.verify.objectives) {
    if (arguments_.times_given("objective") == 0 || !is_spectral(objective)) continue;
    refuse("--objective {} is for networks: a problem is designed for its iterations",
           to_string(objective));
  }
}

Network Invocation::prepared(Network network) {
  if (arguments_.settings.largest_component) network = network.largest_component();
  for (const std::string& text : network.notes()) note(text);
  if (!network.edge_count() && arguments_.times_given("grouping") > 0) {
    note("a hypergraph brings its own groups, so --grouping has no effect");
  }
  return network;
}

Grouping Invocation::grouping() const {
  return arguments_.settings.design.grouping;
}

std::optional<Heuristic> Invocation::heuristic(const std::string& name) {
  if (is_word_for<Heuristic>(name)) return from_string<Heuristic>(name);
  if (!file_exists(name))
    refuse("--weights '{}' is not a file, nor one of {}", name, list_of<Heuristic>());
  return std::nullopt;
}

std::string Invocation::only_weights() {
  if (arguments_.weights.size() > 1) refuse("--weights may repeat only in verify");
  std::string name = arguments_.weights.empty() ? "uniform" : arguments_.weights[0];
  if (!is_word_for<Heuristic>(name) && arguments_.times_given("grouping") > 0) {
    note("a weights file brings its own groups, so --grouping has no effect");
  }
  return name;
}

bool Invocation::has_loss_table() const {
  const std::string& name = arguments_.loss_table;
  if (!name.empty() && !file_exists(name)) refuse("--loss '{}' is not a number, nor a file", name);
  return !name.empty();
}

std::optional<Curvature> Invocation::curvature(const Network& network) const {
  const std::string_view text = arguments_.curvature;
  if (text.empty()) return std::nullopt;
  if (const std::size_t comma = text.find(','); comma != std::string_view::npos) {
    const auto alpha = number_from(text.substr(0, comma));
    const auto beta = number_from(text.substr(comma + 1));
    if (alpha && beta) return Curvature(*alpha, *beta);
  }
  if (!file_exists(arguments_.curvature))
    refuse("--curvature '{}' is not ALPHA,BETA, nor a file", text);
  return read_curvature(text, network);
}

std::optional<ConsensusProblem> Invocation::test() {
  if (arguments_.test.empty()) return std::nullopt;
  const ConsensusProblem problem = read_problem(arguments_.test);
  for (const std::string& text : problem.notes())
    note(fmt::format("{}: {}", problem.origin(), text));
  return problem;
}

Control Invocation::control() {
  return {arguments_.threads, arguments_.seed, [this](const Progress& progress) {
            defer_interrupts();
            if (bar_) bar_->show(progress);
            return !interrupt_requested();
          }};
}

void Invocation::note(std::string text) {
  if (!arguments_.quiet) notes_.push_back(std::move(text));
}

void Invocation::check_curvature(const Network& network, const std::vector<double>& q,
                                 const Curvature& curvature, std::string_view consequence) {
  for (int node = 0; node < std::ssize(q); ++node) {
    if (q[node] >= curvature.alpha(node) && q[node] <= curvature.beta(node)) continue;
    return note(fmt::format("node '{}' has q = {}, outside its curvature of {} to {}, so {}",
                            network.node_name(node), q[node], curvature.alpha(node),
                            curvature.beta(node), consequence));
  }
}

void Invocation::print(const Report& report) {
  if (bar_) bar_->hide();
  for (const std::string& text : report.notes) note(text);
  for (const std::string& text : std::exchange(notes_, {})) tell("note", text);
  print_out(arguments_.json ? report.json : report.text);
}

}  // namespace edgetune::app
