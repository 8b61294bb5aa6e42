// The reports on a race, and on the paper's experiment.
#include <algorithm>
#include <set>

#include "problem/problem_data.hpp"
#include "report/document.hpp"
#include "report/error_plot.hpp"
#include "report/failure_report.hpp"
#include "report/idle_options.hpp"
#include "report/labels.hpp"
#include "report/race_table.hpp"
#include "support/words.hpp"
#include "text/strings.hpp"

namespace edgetune {
namespace detail {
namespace {

constexpr std::string_view about_curves =
    "Each line is the median error, and its band runs from the 5th to the 95th "
    "percentile.";

Json contenders_json(const std::vector<Contender>& contenders, const NetworkData& nodes) {
  Json list = Json::array();
  for (const Contender& c : contenders) {
    list.push_back({{"name", c.name},
                    {"kind", to_string(c.kind)},
                    {"grouping", c.grouping},
                    {"tuning", to_string(c.tuning)},
                    {"sampled", c.sampled},
                    {"gamma", c.gamma},
                    {"published_gamma", c.published_gamma},
                    {"theta", c.theta},
                    {"paper_rate", c.paper_rate},
                    {"paper_gap", c.paper_gap},
                    {"plain_paper_gap", c.plain_paper_gap},
                    {"certified_rate", c.certified_rate},
                    {"certified_gap", c.certified_gap},
                    {"global_rate", c.global_rate},
                    {"global_gap", c.global_gap},
                    {"arrived", c.arrived},
                    {"max_iterations", c.max_iterations},
                    {"iterations", c.iterations},
                    {"budget_error", c.budget_error},
                    {"iterations_p5", c.iterations_p5},
                    {"iterations_p95", c.iterations_p95},
                    {"worst_iterations", c.worst_iterations},
                    {"worst_iterations_is_estimate", c.worst_iterations_is_estimate},
                    {"needs_global_sum", c.needs_global_sum},
                    {"gap", c.gap},
                    {"rounds", c.rounds},
                    {"messages", c.messages}});
    list.back().update(FailureFigures(c).json(nodes));
    list.back()["cutting_links"] = c.cutting_links;
  }
  return list;
}

/// The contenders' figures in full, and their curves, as tables for a spreadsheet.
class RaceData {
 public:
  /// `common` has the columns that tell this race from the others.
  void add(const std::vector<Contender>& contenders, const NetworkData& nodes,
           const Json& common = Json::object()) {
    for (int c = 0; const Json& entry : contenders_json(contenders, nodes)) {
      Json row = common;
      row.update(entry);
      add_row(row, figures_);
      row = common;
      for (const char* key : {"name", "grouping", "tuning"}) row[key] = entry[key];
      for (const auto& [iteration, p5, median, p95] : contenders[c++].curve) {
        row.update({{"iteration", iteration}, {"median", median}, {"p5", p5}, {"p95", p95}});
        add_row(row, curves_);
      }
    }
  }

  void give_to(Document& document) const { document.data(figures_, curves_); }

 private:
  static void add_row(const Json& row, TextTable& table) {
    std::vector<std::string> keys;
    std::vector<std::string> cells;
    for (const auto& entry : row.items()) {
      keys.push_back(entry.key());
      const std::string cell =
          entry.value().is_string() ? entry.value().get<std::string>() : entry.value().dump();
      cells.push_back(!entry.value().is_string() && cell == "null" ? "" : cell);
    }
    if (table.rows.empty()) table = {{keys}, count(keys)};
    table.rows.push_back(std::move(cells));
  }

  TextTable figures_;
  TextTable curves_;
};

std::vector<std::string> plots_by_grouping(const std::vector<Contender>& contenders,
                                           const VerifyOptions& options, double bound) {
  double lowest = options.budget > 0 ? 0.1 : bound > 0 ? std::min(bound, 0.1) : options.tolerance;
  for (const Contender& c : contenders) lowest = std::fmin(lowest, c.budget_error / 3);
  if (options.method != Algorithm::whadmm)
    return {error_plot(std::string(to_string(options.method)), contenders, lowest)};
  std::vector<std::string> plots;
  for (auto first = contenders.begin(); first != contenders.end();) {
    const auto last = std::find_if(
        first, contenders.end(), [&](const Contender& c) { return c.grouping != first->grouping; });
    for (const bool plain : {true, false}) {
      std::vector<Contender> shown;
      std::copy_if(first, last, std::back_inserter(shown), [&](const Contender& c) {
        return c.tuning != Tuning::worst_case &&
               (options.theta || c.tuning == Tuning::plain || c.theta == 0.5) == plain;
      });
      const std::string theta = options.theta ? fmt::format("θ = {}", *options.theta)
                                : plain       ? "θ = ½"
                                              : "best θ";
      if (!shown.empty())
        plots.push_back(
            error_plot(fmt::format("{} groups, {}", first->grouping, theta), shown, lowest));
    }
    first = last;
  }
  return plots;
}

std::string tuning_rules(const Race& race, const VerifyOptions& options) {
  if (options.method != Algorithm::whadmm)
    return "All contenders get the same problems, and each its best step or penalty.";
  return fmt::format("All contenders get the same problems and the same search for gamma, {}.{}",
                     options.theta ? fmt::format("at theta = {}", *options.theta)
                                   : "at theta = 1/2 (plain) or with theta (relaxed)",
                     race.status == Status::time_limit ? " The time limit cut a design short."
                     : race.status == Status::numerical_failure
                         ? " A numerical failure cut a design short."
                         : "");
}

/// `problems` says what was run.
Report race_report(const NetworkData& nodes, std::string_view problem, const std::string& problems,
                   TextTable table, const Race& race, const VerifyOptions& options,
                   const ConsensusProblem* own = nullptr) {
  const bool is_admm = options.method == Algorithm::whadmm;
  Document document(fmt::format("{} on {}", is_admm ? "WHADMM" : to_string(options.method),
                                file_title(nodes.origin)));
  const double bound = own != nullptr ? error_bound(options, race.by_residuals) : 0;
  if (options.budget > 0) table = for_budget(std::move(table));
  document.paragraph(fmt::format(
      "{}{}. {}",
      options.budget > 0 ? fmt::format("The root mean square of {}, over {}",
                                       budget_label(options.budget, race.by_residuals), problems)
                         : fmt::format("Means of {}, each run to {}", problems,
                                       goal_label(options.tolerance, race.by_residuals, bound)),
      loss_label(options.loss, options.link_losses), tuning_rules(race, options)));
  document.terminal_table(table);
  for (const std::string& verdict : race_verdicts(race.contenders, options.budget))
    document.line(verdict);
  if (const auto line = closing_line(race.contenders, options.budget); !line.empty())
    document.paragraph(line);
  if (const auto line = global_sum_line(race.contenders); !line.empty()) document.paragraph(line);
  std::set<std::string> explained;
  for (const Contender& c : race.contenders) {
    if (c.cutting_links > 0 && explained.insert(c.grouping).second)
      document.paragraph(cutting_links_line(c.cutting_links, "the " + grouping_label(c)));
  }
  note_idle_options(options, own, race.by_residuals, document);
  for (const std::string& note : race.notes) document.note(note);
  document.heading("Errors")
      .caption(about_curves)
      .plots(plots_by_grouping(race.contenders, options, bound));
  document.heading("Counts").html_table(table);
  RaceData data;
  data.add(race.contenders, nodes);
  data.give_to(document);
  if (race.fastest.curvature && is_admm) {
    document.caption(fmt::format(
        "delta* is the paper's rate at theta = 1/2 and its own best gamma. It is not a guarantee. "
        "The rate beside it is one, for all {} costs in the range of curvature.",
        has_global_rates(race.contenders) ? "smooth" : "quadratic"));
    if (options.budget == 0)
      document.caption("'worst' is the count on the hardest curvatures that a search found.");
  }
  return document.finish({{"nodes", nodes.node_count},
                          {"problem", problem},
                          {"runs", race.runs},
                          {"tolerance", options.tolerance},
                          {"loss", options.loss},
                          {"budget", options.budget > 0 ? Json(options.budget) : Json()},
                          {"method", to_string(options.method)},
                          {"by_residuals", race.by_residuals},
                          {"status", to_string(race.status)},
                          {"contenders", contenders_json(race.contenders, nodes)}});
}

/// A row for each algorithm, and a column for each graph.
TextTable experiments_table(const std::vector<Experiment>& experiments) {
  TextTable table{{{"", "", ""}, {"algorithm", "grouping", "tuning"}}, 3};
  for (const Contender& c : experiments.front().race.contenders) {
    table.rows.push_back({c.name, c.grouping, std::string(to_string(c.tuning))});
  }
  for (const Experiment& experiment : experiments) {
    table.rows[0].push_back(fmt::format("path {}", experiment.path_links));
    table.rows[1].push_back(fmt::format("n = {}", experiment.nodes));
    std::size_t row = 2;
    for (const Contender& c : experiment.race.contenders)
      table.rows.at(row++).push_back(count_figure(c.iterations));
  }
  return table;
}

}  // namespace
}  // namespace detail

using namespace detail;

Report report(const Network& network, const Race& race, const VerifyOptions& options) {
  const std::string_view kind = test_problems.word(options.problem);
  const std::string problems =
      fmt::format("{} of {}", counted(race.runs, fmt::format("{} problem", kind)),
                  curvature_label(race.fastest.curvature.value_or(Curvature())));
  const NetworkData& data = NetworkData::of(network);
  return race_report(data, kind, problems,
                     options.method == Algorithm::whadmm ? race_table(race.contenders, data)
                                                         : mixing_race_table(race.contenders),
                     race, options);
}

Report report(const ConsensusProblem& problem, const Race& race, const VerifyOptions& options) {
  const std::string instances =
      counted(race.runs, "instance") +
      (options.test              ? fmt::format(" of {}", options.test->origin())
       : options.weights.empty() ? " that no design or tuning saw"
                                 : " of the problem, on which gamma and theta were also tuned");
  return race_report(ProblemData::of(problem).nodes, problem.origin(), instances,
                     problem_race_table(race.contenders), race, options, &problem);
}

Report report(const std::vector<Experiment>& experiments) {
  if (experiments.empty()) refuse("there are no experiments to report");
  const int runs = experiments.front().race.runs;
  Document document("The experiment of Ma, Li and Giannakis");
  document.paragraph(fmt::format(
      "Two clusters joined by a path, {} runs to a relative error of {}. That the clusters are "
      "stars is our reading of the paper. Its four algorithms have theta = 1/2; 'iterations' is "
      "our design. Mean iterations:",
      runs, default_tolerance));
  document.table(experiments_table(experiments)).caption(about_curves);
  Json json{{"runs", runs}, {"experiments", Json::array()}};
  RaceData data;
  for (const auto& [nodes, path_links, network, race] : experiments) {
    const NetworkData& graph = NetworkData::of(network);
    data.add(race.contenders, graph, {{"nodes", nodes}, {"path", path_links}});
    const std::string title = fmt::format("n = {}, path of {}", nodes, path_links);
    document.heading(title)
        .plots({error_plot(title, race.contenders, default_tolerance)})
        .html_table(race_table(race.contenders, graph));
    json["experiments"].push_back({{"nodes", nodes},
                                   {"path", path_links},
                                   {"contenders", contenders_json(race.contenders, graph)}});
  }
  data.give_to(document);
  return document.finish(json);
}

}  // namespace edgetune
