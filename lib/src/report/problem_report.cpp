// The reports on a problem, and on a design for it.
#include <algorithm>

#include "evaluate/conditions.hpp"
#include "problem/problem_weights.hpp"
#include "report/bar_chart.hpp"
#include "report/document.hpp"
#include "report/failure_report.hpp"
#include "report/idle_options.hpp"
#include "report/labels.hpp"
#include "report/pruning_report.hpp"
#include "report/verdict.hpp"
#include "text/strings.hpp"

namespace edgetune {
namespace detail {
namespace {

std::string heading_of(const ConsensusProblem& problem, const Groups& groups) {
  const ProblemData& data = ProblemData::of(problem);
  const std::string_view name = name_of_groups(data, groups);
  return fmt::format(
      "{}: {}, {} ({} shared), {}, {}{}", problem.origin(), counted(problem.node_count(), "node"),
      counted(count(problem.variables()), "variable"), problem.shared_count(),
      counted(problem.instance_count(), "instance"), counted(groups.size(), "group"),
      name == "shared" || (!data.network && name == "custom") ? "" : fmt::format(" ({})", name));
}

std::string instances_label(const ConsensusProblem& problem, const ProblemDesign& design,
                            const DesignOptions& options) {
  if (options.test && design.held_back == 0)
    return fmt::format("the instances of {}", options.test->origin());
  if (options.test)
    return fmt::format("{} of {}", counted(design.held_back, "instance"), options.test->origin());
  if (design.held_back > 0) return counted(design.held_back, "held-back instance");
  if (design.variations > 0) return counted(design.variations, "perturbed instance");
  if (std::isnan(design.iterations)) return "the test set";
  return problem.instance_count() == 1 ? "its one instance" : "the instance that it repeats";
}

/// The rivals, the simpler metrics, and last the result.
std::vector<Score> all_scores(const ProblemDesign& design) {
  std::vector<Score> scores = design.baselines;
  for (Score shape : design.metrics) {
    if (shape.name == to_string(design.metric) && count_or_error(shape) == count_or_error(design))
      continue;
    shape.name += " metric";
    scores.push_back(shape);
  }
  scores.push_back({fmt::format("designed ({})", to_string(design.metric)), design.gamma,
                    design.theta, design.iterations, design.arrived, design.worst_iterations,
                    Kind::design, design.gamma});
  scores.back().budget_error = design.budget_error;
  return scores;
}

/// What a solver could gain with more than its neighbours' messages.
void mention_alternatives(const ProblemDesign& design, Document& document) {
  const auto anderson = std::ranges::find(design.baselines, Kind::anderson, &Score::kind);
  if (anderson != design.baselines.end() && anderson->arrived &&
      count_or_error(*anderson) < count_or_error(design)) {
    document.paragraph(
        !std::isnan(design.budget_error)
            ? "Anderson acceleration is more accurate, but needs a global sum in each iteration."
            : fmt::format("Anderson acceleration takes fewer iterations, {}, but needs a global "
                          "sum in each.",
                          count_figure(anderson->iterations)));
  }
  if (design.coordinator_iterations < design.iterations_interval[0]) {
    document.paragraph(
        fmt::format("If one machine can hear from all nodes, --grouping coordinator takes {:.0f} "
                    "iterations before any descent.",
                    design.coordinator_iterations));
  }
}

std::string verdict_sentences(const ProblemDesign& design, const Verdict& verdict, int budget) {
  const auto rival = std::ranges::find(design.baselines, verdict.rival, &Score::name);
  if (rival == design.baselines.end()) return "There was no time to count every rival.";
  const std::string name = rival_label(rival->kind, rival->name);
  if (verdict.gain_interval == std::array{1.0, 1.0})
    return fmt::format("No design was {} than {}, so the result is just that, tuned.",
                       budget > 0 ? "more accurate" : "faster", name);
  const int tested = design.held_back + design.variations;
  const std::string clause = verdict_clause(
      verdict, count_or_error(design), budget, name,
      tested > 0 ? counted(tested, "test instance") : "instances that the search saw");
  if (!std::isfinite(design.payback_solves)) return clause + ".";
  const std::string solves = counted(std::llround(design.payback_solves), "solve");
  return verdict.finding == Finding::faster
             ? fmt::format("{}, and has paid for itself after {}.", clause, solves)
             : fmt::format("{}. If it is, the search pays back after {}.", clause, solves);
}

void conclude(const ProblemDesign& design, int budget, Document& document) {
  if (design.status == Status::no_convergence) {
    document.line("Nothing converged, so there is no design.");
  } else if (std::isnan(design.iterations)) {
    document.line("There was no time to count the iterations.");
  } else if (!design.arrived) {
    document.line("The design did not converge on every instance.");
  } else {
    const auto [low, high] = design.iterations_interval;
    if (budget == 0)
      document.line(
          fmt::format("On new instances like yours, expect a mean of {:.0f} to {:.0f} iterations.",
                      std::floor(low), std::ceil(high)));
    mention_alternatives(design, document);
    if (const auto line = self_tuning_line(design.adaptive_iterations, design.iterations);
        !line.empty())
      document.paragraph(line);
    if (design.verdict) document.paragraph(verdict_sentences(design, *design.verdict, budget));
  }
}

Json problem_figures(const ConsensusProblem& problem) {
  return {{"format", "edgetune-problem"},
          {"nodes", problem.node_count()},
          {"variables", problem.variables().size()},
          {"shared_variables", problem.shared_count()},
          {"instances", problem.instance_count()}};
}

Json scores_json(const std::vector<Score>& scores, const NetworkData& nodes) {
  Json list = Json::array();
  for (const Score& score : scores) {
    list.push_back({{"name", score.name},
                    {"kind", to_string(score.kind)},
                    {"gamma", score.gamma},
                    {"published_gamma", score.published_gamma},
                    {"theta", score.theta},
                    {"iterations", score.iterations},
                    {"budget_error", score.budget_error},
                    {"arrived", score.arrived},
                    {"worst_iterations", score.worst_iterations},
                    {"fully_tuned", score.fully_tuned}});
    list.back().update(FailureFigures(score).json(nodes));
  }
  return list;
}

Json design_figures(const ConsensusProblem& problem, const ProblemDesign& design,
                    const DesignOptions& options) {
  const NetworkData& nodes = ProblemData::of(problem).nodes;
  Json json = problem_figures(problem);
  json.erase("format");
  json.update({{"groups", design.groups.size()},
               {"incidences", design.weights.size()},
               {"objective", to_string(resolved(options.objective, {}))},
               {"metric", to_string(design.metric)},
               {"status", to_string(design.status)},
               {"gamma", design.gamma},
               {"theta", design.theta},
               {"tolerance", options.tolerance},
               {"abs_tol", options.abs_tol},
               {"by_residuals", design.by_residuals},
               {"iterations", design.iterations},
               {"budget_error", design.budget_error},
               {"iterations_interval", design.iterations_interval},
               {"search_iterations", design.search_iterations},
               {"arrived", design.arrived},
               {"worst_iterations", design.worst_iterations},
               {"worst_iterations_is_estimate", !design.arrived},
               {"max_iterations", design.max_iterations},
               {"held_back", design.held_back},
               {"variations", design.variations},
               {"idle_links", design.idle_links},
               {"adaptive_iterations", design.adaptive_iterations},
               {"coordinator_iterations", design.coordinator_iterations},
               {"payback_solves", design.payback_solves},
               {"verdict", verdict_json(design.verdict)},
               {"baselines", scores_json(design.baselines, nodes)},
               {"metrics", scores_json(design.metrics, nodes)},
               {"notes", design.notes}});
  json.update(FailureFigures(design).json(nodes));
  return json;
}

}  // namespace
}  // namespace detail

using namespace detail;

Report report(const ConsensusProblem& problem) {
  const Groups groups = make_weights(problem, Heuristic::uniform).groups;
  Json json = problem_figures(problem);
  json["groups"] = groups.size();
  json["incidences"] = groups.members.size();
  json["notes"] = problem.notes();
  return Document(file_title(problem.origin())).fields(json).finish(json);
}

Report report(const ConsensusProblem& problem, const ProblemDesign& design,
              const DesignOptions& options) {
  const bool has_budget = options.budget > 0;
  TextTable table{{{"penalties", "gamma", "theta", has_budget ? "error" : "iterations"}}};
  if (!has_budget) table.rows[0].emplace_back("worst");
  std::vector<Bar> bars;
  for (const Score& score : all_scores(design)) {
    const std::string mean = (score.arrived || std::isnan(score.iterations) ? "" : "> ") +
                             count_figure(score.iterations);
    bars.push_back(
        {score.name, count_or_error(score), has_budget ? error_label(score.budget_error) : mean});
    table.rows.push_back({score.name + (score.fully_tuned ? "" : " *"),
                          figure(score.published_gamma), theta_figure(score.theta),
                          bars.back().text});
    if (!has_budget)
      table.rows.back().push_back(score.arrived ? worst_label(score.worst_iterations, false) : "-");
  }
  Document document("A design for " + file_title(problem.origin()));
  admit_failure(design.verdict, options, resolved(options.objective, {}), document);
  document.line(heading_of(problem, design.groups))
      .line(fmt::format("status: {}", to_string(design.status)))
      .line(fmt::format(
          "{}, on {}{}{}:",
          has_budget
              ? "The root mean square of " + budget_label(options.budget, design.by_residuals)
              : "Mean iterations to " + goal_label(options.tolerance, design.by_residuals,
                                                   error_bound(options, design.by_residuals)),
          instances_label(problem, design, options),
          options.warm_start.is_on ? ", from a warm start" : "",
          loss_label(options.loss, options.link_losses)))
      .table(table)
      .plots({bar_chart(has_budget ? "The error at the budget" : "Mean iterations", bars)});
  if (!std::ranges::all_of(design.baselines, &Score::fully_tuned))
    document.line("* Too far behind to be worth a full tuning, which verify gives it.");
  std::vector<std::pair<std::string, FailureFigures>> failures;
  for (const Score& rival : design.baselines) failures.emplace_back(rival.name, rival);
  failures.emplace_back("designed", design);
  tabulate_failures(failures, ProblemData::of(problem).nodes, document);
  if (design.idle_links > 0) document.line(idle_links_line(design.idle_links, design.links == 0));
  note_idle_options(options, design.groups, &problem, design.by_residuals, document);
  for (const std::string& note : design.notes) document.note(note);
  Json json = design_figures(problem, design, options);
  report_links({design.links, design.iterations, design.messages, design.pruning}, document, json);
  conclude(design, options.budget, document);
  return document.finish(json);
}

}  // namespace edgetune
