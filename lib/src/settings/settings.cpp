#include <edgetune/settings.hpp>

#include <edgetune/choices.hpp>

#include <algorithm>

#include "support/basics.hpp"

namespace edgetune {
namespace {

using namespace detail;

std::uint64_t whole(std::string_view name, double value, double most) {
  if (!(value >= 0 && value <= most) || value != std::floor(value)) {
    refuse("{} must be a whole number from 0 to {}, not {}", name, most, value);
  }
  return static_cast<std::uint64_t>(value);
}

int count_from(std::string_view name, double value) {
  return static_cast<int>(whole(name, value, 1e9));
}

std::vector<std::string> split(std::string_view list) {
  std::vector<std::string> items;
  for (std::size_t end = 0; !list.empty(); list.remove_prefix(std::min(end + 1, list.size()))) {
    end = std::min(list.find(','), list.size());
    items.emplace_back(list.substr(0, end));
  }
  return items;
}

/// A race takes them all, and a design the first.
template <class Choice, class One>
void set_choices(std::string_view list, One& first, std::vector<Choice>& all) {
  std::vector<Choice> choices;
  for (const std::string& word : list.empty() ? std::vector<std::string>(1) : split(list)) {
    choices.push_back(from_string<Choice>(word));
  }
  first = choices.front();
  all = std::move(choices);
}

std::string list_of(std::span<const std::string_view> words) {
  std::string list;
  for (const std::string_view word : words) list.append(list.empty() ? "" : ", ").append(word);
  return list;
}

const Option* find_option(std::string_view name) {
  const auto found = std::ranges::find(options(), name, &Option::name);
  return found == options().end() ? nullptr : &*found;
}

}  // namespace

/// A row without a flag is one that the program spells in its own way.
std::span<const Option> options() {
  constexpr bool repeats = true;
  static const std::vector<Option> table{
      {"format", "--format", "NAME", "read",
       "Overrides the detected format: " + list_of(network_formats()), nullptr,
       [](Settings& to, std::string_view word) {
         if (!word.empty() && std::ranges::count(network_formats(), word) == 0)
           refuse("format must be one of {}, not '{}'", list_of(network_formats()), word);
         to.read.format = word;
       }},
      {"columns", "--columns", "A,B[,WEIGHT]", "read", "A table's columns, by name or from 1",
       nullptr, [](Settings& to, std::string_view word) { to.read.columns = split(word); },
       repeats},
      {"radius", "--radius", "R", "read",
       "For a table of positions: link those this close; km for latitude and longitude",
       [](Settings& to, double x) { to.read.radius = x; }},
      {"nearest", "--nearest", "K", "read", "For a table of positions: link each to its K nearest",
       [](Settings& to, double x) { to.read.nearest = count_from("nearest", x); }},
      {"largest_component", "--largest-component", "", "read", "Keep the largest component only",
       [](Settings& to, double x) { to.largest_component = x != 0; }},
      {"objective", "--objective", "NAME", "design verify",
       list_of(words<Objective>()) +
           " (auto); in verify it may repeat (bound, ratio, iterations, auto)",
       nullptr,
       [](Settings& to, std::string_view word) {
         set_choices(word, to.design.objective, to.verify.objectives);
       },
       repeats},
      {"grouping", "--grouping", "NAME", "design verify rate solve mpi",
       list_of(words<Grouping>()) + " (greedy); in verify it may repeat", nullptr,
       [](Settings& to, std::string_view word) {
         set_choices(word, to.design.grouping, to.verify.groupings);
       },
       repeats},
      {"metric", "--metric", "NAME", "design verify solve mpi split",
       "The shape of a problem's penalties: " + list_of(words<Metric>()) +
           " (matrix; for a coordinator, member); in verify it may repeat, and solve takes it with "
           "--adapt",
       nullptr,
       [](Settings& to, std::string_view word) {
         set_choices(word, to.design.metric, to.verify.metrics);
         to.solve.metric = to.design.metric;
       },
       repeats},
      {"gamma", "--gamma", "X", "design rate solve mpi",
       "The penalty. A design gets weights to suit it (the weights file's, else the best; in rate, "
       "the paper's)",
       [](Settings& to, double x) {
         require_positive("gamma", x);
         to.design.gamma = to.rate.gamma = to.solve.gamma = x;
       }},
      {"theta", "--theta", "X", "design verify rate solve mpi",
       "Holds the relaxation, in (0, 1); plain ADMM has 0.5 (the weights file's, else the best; in "
       "rate, 0.5)",
       [](Settings& to, double x) {
         require_fraction("theta", x);
         to.design.theta = to.rate.theta = to.verify.theta = to.solve.theta = x;
       }},
      {"tolerance", "--tol", "X", "design verify solve mpi",
       fmt::format("The relative error to reach ({})", default_tolerance),
       [](Settings& to, double x) {
         to.design.tolerance = to.verify.tolerance = to.solve.tolerance = x;
       }},
      {"abs_tol", "--abs-tol", "X", "design verify solve mpi split",
       "The largest error to reach, in your units, in place of --tol; for agents, the residual",
       [](Settings& to, double x) {
         to.design.abs_tol = to.verify.abs_tol = to.solve.abs_tol = x;
       }},
      {"loss", "--loss", "P|FILE", "design verify solve",
       "A link loses each message with this probability, or as a table of source,target,loss says "
       "(0)",
       [](Settings& to, double x) { to.design.loss = to.verify.loss = to.solve.loss = x; }},
      {"budget", "--budget", "K", "design verify solve mpi",
       "Every run stops after K iterations, and the error there is what counts",
       [](Settings& to, double x) {
         to.design.budget = to.verify.budget = to.solve.budget = count_from("budget", x);
       }},
      {"adapt", "--adapt", "", "solve mpi split",
       "Let the penalties tune themselves during the run, and tune nothing before it",
       [](Settings& to, double x) { to.solve.adapt = x != 0; }},
      {"start", "--start", "NAME", "design verify solve",
       "For a problem: cold, or warm to start each instance where the one before it ended (cold)",
       nullptr,
       [](Settings& to, std::string_view word) {
         if (word != "cold" && word != "warm")
           refuse("start must be one of cold, warm, not '{}'", word);
         to.design.warm_start.is_on = to.verify.warm_start.is_on = to.solve.warm_start.is_on =
             word == "warm";
       }},
      {"symmetric", "--symmetric", "", "design verify",
       "Give both ends of a pair one weight, and on a problem all members of a group",
       [](Settings& to, double x) { to.design.symmetric = to.verify.symmetric = x != 0; }},
      {"effort", "--effort", "NAME", "design verify mix",
       "How long a search may work: " + list_of(words<Effort>()) + " (normal)", nullptr,
       [](Settings& to, std::string_view word) {
         to.design.effort = to.verify.effort = to.mix.effort = from_string<Effort>(word);
       }},
      {"time_limit", "--time-limit", "SECONDS", "design verify mix",
       "Then take the best result so far; in verify, for each design",
       [](Settings& to, double x) {
         to.design.time_limit = to.verify.time_limit = to.mix.time_limit = x;
       }},
      {"links", "--links", "N|fewest", "design",
       "Keep at most N links, or those that need the fewest messages",
       [](Settings& to, double x) { to.design.links = count_from("links", x); },
       [](Settings& to, std::string_view word) {
         if (word != "fewest") refuse("links must be a count or fewest, not '{}'", word);
         to.design.links = fewest_links;
       }},
      {"redundant", "--redundant", "", "design",
       "Design for the worst failure of one link, and with --links make none a bridge",
       [](Settings& to, double x) { to.design.redundant = x != 0; }},
      {"no_baselines", "--no-baselines", "", "design",
       "Tune no rival and search no worst case, for speed",
       [](Settings& to, double x) { to.design.no_baselines = x != 0; }},
      {"certify", "--no-certificate", "", "rate", "Leave out the guaranteed rates, for speed",
       [](Settings& to, double x) { to.rate.certify = x != 0; }},
      {"problem", "", "NAME", "", "A race's test problem", nullptr,
       [](Settings& to, std::string_view word) {
         to.verify.problem = from_string<TestProblem>(word);
       }},
      {"method", "--method", "NAME", "verify",
       list_of(words<Algorithm>()) + "; all but the first race mixing matrices", nullptr,
       [](Settings& to, std::string_view word) {
         to.verify.method = from_string<Algorithm>(word);
       }},
      {"ridge", "--ridge", "X", "verify regression",
       "Each node's ridge term, in a regression (0.1)",
       [](Settings& to, double x) { to.verify.ridge = to.regression.ridge = x; }},
      {"runs", "--runs", "N", "verify reproduce",
       "Problems for each contender (20; in reproduce, 500)",
       [](Settings& to, double x) { to.experiment_runs = to.verify.runs = count_from("runs", x); }},
      {"max_iterations", "--max-iterations", "N", "verify solve mpi",
       "Give up after (100000; in verify, 4 times uniform's and at least 2000)",
       [](Settings& to, double x) {
         to.verify.max_iterations = to.solve.max_iterations = count_from("max_iterations", x);
       }},
      {"instance", "", "K", "", "The problem's instance, counted from 0",
       [](Settings& to, double x) { to.solve.instance = count_from("instance", x); }},
      {"rule", "--rule", "NAME", "mix", list_of(words<Rule>()) + " (stochastic)", nullptr,
       [](Settings& to, std::string_view word) { to.mix.rule = from_string<Rule>(word); }},
      {"lazy", "--lazy", "", "mix", "Make the matrix positive semidefinite",
       [](Settings& to, double x) { to.mix.lazy = x != 0; }},
      {"areas", "--areas", "N", "opf", "Cut the grid into this many (the case's own areas)",
       [](Settings& to, double x) { to.opf.areas = count_from("areas", x); }},
      {"instances", "--instances", "N", "opf",
       "The first has the case's loads, and the rest vary them (8)",
       [](Settings& to, double x) { to.opf.instances = count_from("instances", x); }},
      {"target", "--target", "COLUMN", "regression", "What to predict from the other columns",
       nullptr, [](Settings& to, std::string_view word) { to.regression.target = word; }},
      {"node", "--node", "COLUMN", "regression", "Who holds a row (rows are dealt in equal runs)",
       nullptr, [](Settings& to, std::string_view word) { to.regression.node = word; }},
      {"seed", "", "N", "", "Seed of all random choices (1)",
       [](Settings& to, double x) { to.control.seed = whole("seed", x, 0x1p53); }},
      {"threads", "", "N", "", "Threads to use (all cores)",
       [](Settings& to, double x) { to.control.threads = count_from("threads", x); }},
  };
  return table;
}

void set_option(Settings& settings, std::string_view name, double value) {
  const Option* option = find_option(name);
  if (option == nullptr || option->set_number == nullptr)
    refuse("there is no numeric option '{}'", name);
  option->set_number(settings, value);
}

void set_option(Settings& settings, std::string_view name, std::string_view value) {
  const Option* option = find_option(name);
  if (option == nullptr || option->set_text == nullptr)
    refuse("there is no text option '{}'", name);
  option->set_text(settings, value);
}

}  // namespace edgetune
