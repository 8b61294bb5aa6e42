#include "arguments.hpp"

#include <CLI/CLI.hpp>

#include "commands.hpp"
#include "flags.hpp"

namespace edgetune::app {
namespace {

constexpr const char* version = "edgetune " EDGETUNE_VERSION;

/// Adds one command's options. Those that several commands share are worded once, here.
class Command {
 public:
  Command(CLI::App& program, Arguments& arguments, int (*run)(Invocation&), const std::string& name,
          const std::string& job, const std::string& example)
      : Command(*program.add_subcommand(name, job), arguments,
                fmt::format("edgetune {}{} {}",
                            program.get_parent() == nullptr ? "" : program.get_name() + " ", name,
                            example)) {
    app_.callback([&arguments, run] { arguments.command = run; });
  }

  Command(CLI::App& app, Arguments& arguments, const std::string& example)
      : app_(app), to_(arguments) {
    app_.footer("Example:\n  " + example);
    const auto general = [](CLI::Option* option) { option->group("General"); };
    general(app_.add_flag("--json", to_.json, "Print one JSON object instead of a table"));
    general(app_.add_flag("-q,--quiet", to_.quiet, "No progress and no notes"));
    general(app_.add_option("--seed", to_.seed, "Seed of all random choices (1)")->type_name("N"));
    general(
        app_.add_option("--threads", to_.threads, "Threads to use (all cores)")->type_name("N"));
    general(app_.set_version_flag("--version", version));
  }

  template <class Value>
  Command& option(const std::string& name, Value& value, const std::string& type,
                  const std::string& help) {
    last_ = app_.add_option(name, value, help)->type_name(type);
    // Without the text, CLI11 shows "NAME ...", though each value needs the option before it.
    if (last_->nonpositional()) last_->allow_extra_args(false)->check(not_empty)->option_text(type);
    return *this;
  }

  Command& flag(const std::string& name, bool& value, const std::string& help) {
    app_.add_flag(name, value, help);
    return *this;
  }

  Command& required() {
    last_->required();
    if (last_->nonpositional()) last_->option_text(last_->get_option_text() + " REQUIRED");
    return *this;
  }

  Command& network(const std::string& what = "A network file") {
    option("NETWORK", to_.network, "", what + ", or - for standard input").required();
    option(
        "--format", to_.read.format, "NAME",
        "Overrides the detected format: " + fmt::format("{}", fmt::join(network_formats(), ", ")));
    option("--columns", to_.read.columns, "A,B[,WEIGHT]", "A table's columns, by name or from 1");
    last_->delimiter(',');
    option("--radius", to_.read.radius, "R",
           "For a table of positions: link those this close; km for latitude and longitude");
    option("--nearest", to_.read.nearest, "K",
           "For a table of positions: link each to its K nearest");
    last_->check(CLI::PositiveNumber);
    return flag("--largest-component", to_.largest_component, "Keep the largest component only");
  }

  Command& network_or_problem(const std::string& type = "FILE", const std::string& or_else = "") {
    network("A network file or a problem file");
    return option("--problem", to_.problem, type,
                  "A problem file, whose nodes talk over NETWORK" + or_else);
  }

  Command& metric(const std::string& more = "") {
    return option("--metric", to_.metrics, "NAME",
                  "The shape of a problem's penalties: " + list_of<Metric>() + " (matrix)" + more);
  }

  Command& fixed_theta() {
    return option("--theta", to_.theta, "X",
                  "Hold the relaxation fixed; plain ADMM has 0.5 (the best)");
  }

  Command& weights(const std::string& help) {
    option("--grouping", to_.groupings, "NAME", list_of<Grouping>() + " (greedy)");
    return option("--weights", to_.weights, "NAME|FILE",
                  help + ": " + list_of<Heuristic>() + ", or a file");
  }

  Command& curvature(const std::string& otherwise = "the file's, else 1,5") {
    return option("--curvature", to_.curvature, "ALPHA,BETA|FILE",
                  "The costs' range, or a table of node,alpha,beta (" + otherwise + ")");
  }

  Command& parameters(const std::string& gamma, const std::string& theta) {
    option("--gamma", to_.gamma, "X", "The penalty (the file's, else " + gamma + ")");
    return option("--theta", to_.theta, "X",
                  "The relaxation, in (0, 1) (the file's, else " + theta + ")");
  }

  Command& symmetric() {
    return flag("--symmetric", to_.symmetric,
                "Give both ends of a pair one weight, and on a problem all members of a group");
  }
  Command& tolerance() {
    option("--tol", to_.tolerance, "X", "The relative error to reach (1e-6)");
    return option("--abs-tol", to_.abs_tol, "X",
                  "The absolute residual that passes too, for a black box in the library");
  }

  Command& loss() {
    return option("--loss", to_.loss, "P",
                  "Each end of a link misses each update with this probability (0)");
  }

  Command& effort() {
    return option("--effort", to_.effort, "NAME",
                  "How long a search may work: " + list_of<Effort>() + " (normal)");
  }

  Command& race(const std::string& runs) {
    option("--runs", to_.runs, "N", "Problems for each contender (" + runs + ")");
    return option("--report", to_.report, "FILE.html", "Write a page with the error curves");
  }

  Command& solving(const std::string& weights_help, const std::string& without_file) {
    network_or_problem().option("--data", to_.data, "FILE",
                                "For a network alone: a table of node,q,b1,b2,...");
    option("--instance", to_.instance, "K", "The problem's instance, counted from 1 (1)");
    weights(weights_help).parameters(without_file, without_file).tolerance();
    option("--max-iterations", to_.max_iterations, "N", "Give up after (100000)");
    return option("--trace", to_.output, "FILE", "Write a table of iteration,error");
  }

 private:
  static std::string not_empty(const std::string& value) {
    return value.empty() ? "the value is empty" : "";
  }

  CLI::App& app_;
  Arguments& to_;
  CLI::Option* last_ = nullptr;
};

void add_problem_commands(CLI::App& parent, Arguments& to) {
  parent.require_subcommand(1);
  Command(parent, to, run_problem_opf, "opf", "DC optimal power flow, with an area as a node",
          "data/valley.m -o opf.json")
      .option("CASE", to.network, "", "A MATPOWER case file")
      .required()
      .option("-o,--output", to.output, "FILE", "The problem file: .json or .json.gz")
      .required()
      .option("--areas", to.areas, "N", "Cut the grid into this many (the case's own areas)")
      .option("--instances", to.opf.instances, "N",
              "The first has the case's loads, and the rest vary them (8)");
  Command(parent, to, run_problem_regression, "regression",
          "Least squares on a table's rows, over a network",
          "data/campus.csv data/campus-energy.csv --target kwh --node sensor -o fit.json")
      .network()
      .option("TABLE", to.data, "", "A row for each sample")
      .required()
      .option("--target", to.regression.target, "COLUMN", "What to predict from the other columns")
      .required()
      .option("-o,--output", to.output, "FILE", "The problem file: .json or .json.gz")
      .required()
      .option("--node", to.regression.node, "COLUMN",
              "Who holds a row (rows are dealt in equal runs)")
      .option("--ridge", to.ridge, "X", "Each node's ridge term (0.1)");
}

void add_commands(CLI::App& program, Arguments& to) {
  Command(program, to, run_design, "design", "Search the weights, gamma and theta",
          "data/campus.csv -o design.json")
      .network_or_problem()
      .metric()
      .fixed_theta()
      .tolerance()
      .loss()
      .effort()
      .option("--gamma", to.gamma, "X",
              "Give the design this penalty, with weights to suit it (the best)")
      .option("--objective", to.objectives, "NAME",
              list_of<Objective>() + " (auto: iterations, or worst-case if beta > 10 alpha)")
      .option("-o,--output", to.output, "FILE", "Write the design: .json, .csv, .mtx or .graphml")
      .option("--time-limit", to.time_limit, "SECONDS", "Then write the best design so far")
      .option("--links", to.links, "N|fewest",
              "Keep at most N links, or those that need the fewest messages")
      .flag("--redundant", to.redundant, "With --links: make no link a bridge")
      .option("--report", to.report, "FILE.html", "Write a page with the plots and a drawing")
      .weights("Keep these, and choose only gamma and theta")
      .curvature()
      .symmetric();
  Command(program, to, run_rate, "rate", "Show the spectrum and the rates of some weights",
          "data/campus.csv --weights betweenness")
      .network()
      .weights("The weights to rate (uniform)")
      .curvature()
      .parameters("the paper's", "0.5")
      .option("--data", to.data, "FILE", "Give the exact rate for the q of this table, as in solve")
      .flag("--no-certificate", to.no_certificate, "Leave out the certified rates, for speed");
  Command(program, to, run_verify, "verify", "Race weights against the heuristics in WHADMM runs",
          "data/campus.csv --report race.html")
      .network_or_problem("NAME|FILE", ", or " + list_of<TestProblem>() + " (averaging)")
      .metric("; may repeat")
      .fixed_theta()
      .weights("The weights to race, in place of designing some; may repeat")
      .option("--objective", to.objectives, "NAME",
              "What to design; may repeat (bound, ratio, iterations, auto)")
      .option("--time-limit", to.time_limit, "SECONDS", "For each design")
      .curvature()
      .symmetric()
      .option("--method", to.method, "NAME",
              list_of<Algorithm>() + "; all but the first race mixing matrices")
      .option("--ridge", to.ridge, "X", "The ridge term of least-squares and logistic (0.1)")
      .tolerance()
      .loss()
      .effort()
      .option("--max-iterations", to.max_iterations, "N",
              "Give up after (4 times uniform's, at least 2000)")
      .race("20");
  Command(program, to, run_mix, "mix", "Design a mixing matrix, for gossip and gradient methods",
          "data/campus.csv -o W.mtx")
      .network()
      .option("--rule", to.rule, "NAME", list_of<Rule>() + " (stochastic)")
      .flag("--lazy", to.lazy, "Make the matrix positive semidefinite")
      .effort()
      .option("--time-limit", to.time_limit, "SECONDS", "Then write the best matrix so far")
      .option("-o,--output", to.output, "FILE", "Write the matrix: .mtx or .csv");
  Command(program, to, run_solve, "solve", "Run WHADMM on your data",
          "data/campus.csv --data data/campus-readings.csv")
      .solving("The weights to use (uniform)", "tuned")
      .loss()
      .curvature("tuned on the data");
  Command(program, to, run_reproduce, "reproduce", "Run the paper's experiment",
          "--report paper.html")
      .race("500");
  Command(program, to, run_info, "info", "Show what was read, merged and dropped",
          "data/campus.csv")
      .network_or_problem();
  add_problem_commands(
      *program.add_subcommand("problem", "Write a problem file, for a grid or a regression"), to);
  Command(program, to, run_generate, "generate", "Write a test network as an edge list",
          "geometric 1000 -o sensors.txt")
      .option("FAMILY", to.family, "", families())
      .required()
      .option("SIZES", to.sizes, "", "The family's numbers")
      .option("-o,--output", to.output, "FILE", "Write to a file, not to standard output");
}

/// False once it has printed the help or the version.
bool parse(CLI::App& program, int argc, char** argv) {
  try {
    program.parse(argc, argv);
    return true;
  } catch (const CLI::Success& request) {
    program.exit(request);
    return false;
  } catch (const CLI::ParseError& error) {
    refuse("{} (see --help)", error.what());
  }
}

}  // namespace

std::optional<Arguments> parse_mpi_arguments(int argc, char** argv) {
  CLI::App program("Runs WHADMM with a design file, across MPI processes.", "edgetune-mpi");
  Arguments arguments;
  Command(program, arguments,
          "mpirun -n 4 edgetune-mpi data/campus.csv --weights design.json --data "
          "data/campus-readings.csv")
      .solving("The design", "required");
  return parse(program, argc, argv) ? std::optional(arguments) : std::nullopt;
}

std::optional<Arguments> parse_arguments(int argc, char** argv) {
  CLI::App program("Designs the edge weights that make decentralized ADMM converge quickly.",
                   "edgetune");
  program.set_version_flag("--version", version);
  program.footer(
      "Example:\n  edgetune design data/campus.csv -o design.json\nEach command has its own "
      "--help.");
  program.require_subcommand(0, 1);
  Arguments arguments;
  add_commands(program, arguments);
  if (!parse(program, argc, argv)) return std::nullopt;
  if (arguments.command == nullptr) refuse("name a command, such as design (see --help)");
  return arguments;
}

}  // namespace edgetune::app
