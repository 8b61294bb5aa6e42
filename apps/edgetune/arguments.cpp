#include "arguments.hpp"

#include <CLI/CLI.hpp>

#include <sstream>

#include "commands.hpp"
#include "flags.hpp"

namespace edgetune::app {
namespace {

constexpr const char* version = "edgetune " EDGETUNE_VERSION;

/// A number where the option takes one and the text is one, and otherwise a text.
void set_from_text(Arguments& to, const Option& option, const std::string& text) {
  if (const auto number = number_from(text); number && option.set_number != nullptr) {
    option.set_number(to.settings, *number);
  } else if (option.set_text != nullptr) {
    option.set_text(to.settings, text);
  } else if (option.name == "loss") {
    const auto percent =
        text.ends_with('%') ? number_from(text.substr(0, text.size() - 1)) : std::nullopt;
    if (percent) return option.set_number(to.settings, *percent / 100);
    to.loss_table = text;  // It names nodes, so it waits for the network.
  } else {
    refuse("{} must be a number, not '{}'", option.flag, text);
  }
}

/// Adds one command's options: those of the library's table, and the program's own for files.
class Command {
 public:
  Command(CLI::App& program, Arguments& arguments, int (*run)(Invocation&), const std::string& name,
          const std::string& job, const std::string& example)
      : Command(*program.add_subcommand(name, job), arguments,
                fmt::format("edgetune {}{} {}",
                            program.get_parent() == nullptr ? "" : program.get_name() + " ", name,
                            example)) {
    app_.callback([&arguments, run] { arguments.command = run; });
    from_table(name);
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

  Command& from_table(std::string_view job) {
    for (const Option& option : options()) {
      if (fmt::format(" {} ", option.jobs).find(fmt::format(" {} ", job)) == std::string::npos)
        continue;
      const std::string flag(option.flag);
      if (option.value.empty()) {
        // A switch that is spelled as the opposite of its option turns that off.
        const bool turns_on = flag.starts_with("--no-") == option.name.starts_with("no_");
        app_.add_flag_callback(
            flag,
            [&to = to_, &option, turns_on] { option.set_number(to.settings, turns_on ? 1 : 0); },
            option.help);
        continue;
      }
      const auto take = [&to = to_, &option](const std::vector<std::string>& texts) {
        to.given.insert(to.given.end(), texts.size(), option.name);
        set_from_text(to, option, fmt::format("{}", fmt::join(texts, ",")));
      };
      app_.add_option_function<std::vector<std::string>>(flag, take, option.help)
          ->allow_extra_args(false)
          ->check(not_empty)
          ->option_text(std::string(option.value))
          ->expected(1)
          ->multi_option_policy(option.may_repeat ? CLI::MultiOptionPolicy::TakeAll
                                                  : CLI::MultiOptionPolicy::Throw);
    }
    return *this;
  }

  Command& required(const std::string& flag) {
    last_ = app_.get_option(flag);
    return required();
  }

  Command& required() {
    last_->required();
    if (last_->nonpositional()) last_->option_text(last_->get_option_text() + " REQUIRED");
    return *this;
  }

  Command& network(const std::string& what = "A network file") {
    option("NETWORK", to_.network, "", what + ", or - for standard input").required();
    return from_table("read");
  }

  Command& network_or_problem(const std::string& type = "FILE", const std::string& or_else = "") {
    network("A network file or a problem file");
    return option("--problem", to_.problem, type,
                  "A problem file, whose nodes talk over NETWORK" + or_else);
  }

  Command& test() {
    return option("--test", to_.test, "FILE",
                  "A problem file with the instances to report on, which the search never sees");
  }

  Command& shift() {
    return option(
        "--shift", to_.shift, "FILE",
        "For a warm start: a table of each variable, and the one whose last value it starts from");
  }

  Command& weights(const std::string& help) {
    return option("--weights", to_.weights, "NAME|FILE",
                  help + ": " + list_of<Heuristic>() + ", or a file");
  }

  Command& curvature(const std::string& otherwise = "the file's, else 1,5") {
    return option("--curvature", to_.curvature, "ALPHA,BETA|FILE",
                  "The costs' range, or a table of node,alpha,beta (" + otherwise + ")");
  }

  Command& race_report() {
    option("--report", to_.report, "FILE",
           "Write a page (.html), the error curves (.svg), or the table (.csv, .tex)");
    return option("--trace", to_.output, "FILE.csv",
                  "Write each contender's error at each iteration");
  }

  Command& solving(const std::string& weights_help) {
    network_or_problem().option("--data", to_.data, "FILE",
                                "For a network alone: a table of node,q,b1,b2,...");
    option("--instance", to_.instance, "K", "The problem's instance, counted from 1 (1)");
    weights(weights_help);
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
      .required();
  Command(parent, to, run_problem_regression, "regression",
          "Least squares on a table's rows, over a network",
          "data/campus.csv data/campus-energy.csv --target kwh --node sensor -o fit.json")
      .network()
      .option("TABLE", to.data, "", "A row for each sample")
      .required()
      .required("--target")
      .option("-o,--output", to.output, "FILE", "The problem file: .json or .json.gz")
      .required();
}

void add_commands(CLI::App& program, Arguments& to) {
  Command(program, to, run_design, "design", "Search the weights, gamma and theta",
          "data/campus.csv -o design.json")
      .network_or_problem()
      .test()
      .shift()
      .option("-o,--output", to.output, "FILE", "Write the design: .json, .csv, .mtx or .graphml")
      .option("--report", to.report, "FILE",
              "Write a page (.html), the plots (.svg), or the table (.csv, .tex)")
      .weights("Keep these, and choose only gamma and theta")
      .curvature();
  Command(program, to, run_rate, "rate", "Show the spectrum and the rates of some weights",
          "data/campus.csv --weights betweenness")
      .network()
      .weights("The weights to rate (uniform)")
      .curvature()
      .option("--data", to.data, "FILE", "Give the exact rate for the q of this table, as in solve")
      .option("--gradient", to.output, "FILE", "Write the derivatives by each weight, as CSV");
  Command(program, to, run_verify, "verify", "Race weights against the heuristics in WHADMM runs",
          "data/campus.csv --report race.html")
      .network_or_problem("NAME|FILE", ", or " + list_of<TestProblem>() + " (averaging)")
      .test()
      .shift()
      .weights("The weights to race, or with --method a mixing matrix; may repeat")
      .curvature()
      .race_report();
  Command(program, to, run_mix, "mix", "Design a mixing matrix, for gossip and gradient methods",
          "data/campus.csv -o W.mtx")
      .network()
      .option("-o,--output", to.output, "FILE", "Write the matrix: .mtx or .csv");
  Command(program, to, run_solve, "solve", "Run WHADMM on your data",
          "data/campus.csv --data data/campus-readings.csv")
      .solving("The weights to use (uniform)")
      .shift()
      .option("--state", to.state, "FILE",
              "Start where an earlier solve ended, from what --json printed")
      .option("--without", to.without, "A,B",
              "Run with the link between A and B failed; may repeat")
      .curvature("tuned on the data");
  Command(program, to, run_split, "split", "Write each node's agent, for your own solver",
          "design.json -o agents --dimension 3 --abs-tol 1e-6")
      .option("DESIGN", to.network, "", "A .json design file")
      .required()
      .option("-o,--output", to.folder, "FOLDER", "It gets a file NODE.agent for each node")
      .required()
      .option("--dimension", to.dimension, "N", "The variables, where the design names none (1)")
      .option("--diameter", to.diameter, "N",
              "The most links between two nodes, after the failures you expect (the design's)");
  Command(program, to, run_reproduce, "reproduce", "Run the paper's experiment",
          "--report paper.html")
      .race_report();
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
    std::ostringstream text;
    program.exit(request, text);
    print_out(text.str());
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
      .from_table("mpi")
      .solving("The design");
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
