// The reports on a problem, and on a design for it.
#include <algorithm>

#include "evaluate/conditions.hpp"
#include "problem/problem_weights.hpp"
#include "report/bar_chart.hpp"
#include "report/document.hpp"
#include "report/labels.hpp"
#include "report/pruning_report.hpp"
#include "text/strings.hpp"

namespace edgetune {
namespace detail {
namespace {

std::string heading_of(const ConsensusProblem& problem, const Groups& groups) {
  const ProblemData& data = ProblemData::of(problem);
  return fmt::format("{}: {}, {} ({} shared), {}, {}{}", problem.origin(),
                     counted(problem.node_count(), "node"),
                     counted(count(problem.variables()), "variable"), problem.shared_count(),
                     counted(problem.instance_count(), "instance"), counted(groups.size(), "group"),
                     data.network ? fmt::format(" ({})", name_of_groups(data, groups)) : "");
}

std::string instances_label(const ProblemDesign& design) {
  if (design.held_back + design.variations == 0) return "its one instance";
  if (design.held_back == 0) return counted(design.variations, "perturbed instance");
  return counted(design.held_back, "held-back instance") +
         (design.variations > 0 ? " and " + counted(design.variations, "variation") : "");
}

/// The rivals, the simpler metrics, and last the result.
std::vector<Score> all_scores(const ProblemDesign& design) {
  std::vector<Score> scores = design.baselines;
  for (Score shape : design.metrics) {
    if (shape.name == to_string(design.metric) && shape.iterations == design.iterations) continue;
    shape.name += " metric";
    scores.push_back(shape);
  }
  scores.push_back({fmt::format("designed ({})", to_string(design.metric)), design.gamma,
                    design.theta, design.iterations, design.arrived, design.worst_iterations});
  return scores;
}

std::string verdict(const ProblemDesign& design) {
  if (design.status == Status::no_convergence) return "Nothing arrived, so there is no design.";
  if (std::isnan(design.payback_solves)) return "There was no time to count them all.";
  if (!design.arrived) return "The design did not arrive on every instance.";
  const Score best = std::ranges::min(design.baselines, {}, &Score::iterations);
  if (design.payback_solves == infinity) {
    return fmt::format("The design is no faster than {}, so it does not pay for itself.",
                       best.name);
  }
  const std::string solves = counted(static_cast<std::int64_t>(design.payback_solves), "solve");
  return fmt::format(
      "The design is {}{:.2f} times as fast as {}, and has paid for itself after {}.",
      best.arrived ? "" : "over ", best.iterations / design.iterations, best.name, solves);
}

Json problem_figures(const ConsensusProblem& problem) {
  return {{"format", "edgetune-problem"},
          {"nodes", problem.node_count()},
          {"variables", problem.variables().size()},
          {"shared_variables", problem.shared_count()},
          {"instances", problem.instance_count()}};
}

Json scores_json(const std::vector<Score>& scores) {
  Json list = Json::array();
  for (const auto& [name, gamma, theta, iterations, arrived, worst] : scores) {
    list.push_back({{"name", name},
                    {"gamma", gamma},
                    {"theta", theta},
                    {"iterations", iterations},
                    {"arrived", arrived},
                    {"worst_iterations", worst}});
  }
  return list;
}

Json design_figures(const ConsensusProblem& problem, const ProblemDesign& design,
                    const DesignOptions& options) {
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
               {"by_residuals", design.by_residuals},
               {"iterations", design.iterations},
               {"arrived", design.arrived},
               {"worst_iterations", design.worst_iterations},
               {"worst_iterations_is_estimate", !design.arrived},
               {"max_iterations", design.max_iterations},
               {"held_back", design.held_back},
               {"variations", design.variations},
               {"payback_solves", design.payback_solves},
               {"baselines", scores_json(design.baselines)},
               {"metrics", scores_json(design.metrics)},
               {"notes", design.notes}});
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
  TextTable table{{{"penalties", "gamma", "theta", "iterations", "worst"}}};
  std::vector<Bar> bars;
  for (const auto& [name, gamma, theta, iterations, arrived, worst] : all_scores(design)) {
    const std::string mean =
        (arrived || std::isnan(iterations) ? "" : "> ") + count_figure(iterations);
    table.rows.push_back({name, figure(gamma), theta_figure(theta), mean,
                          arrived ? worst_label(worst, false) : "-"});
    bars.push_back({name, iterations, mean});
  }
  Document document("A design for " + file_title(problem.origin()));
  document.line(heading_of(problem, design.groups))
      .line(fmt::format("status: {}", to_string(design.status)))
      .line(fmt::format(
          "Mean iterations to {}, on {}{}:", goal_label(options.tolerance, design.by_residuals),
          instances_label(design), loss_label(options.loss)))
      .table(table)
      .plots({bar_chart("Mean iterations", bars)})
      .line(verdict(design));
  for (const std::string& note : design.notes) document.note(note);
  Json json = design_figures(problem, design, options);
  report_links({design.links, design.iterations, design.messages, design.pruning}, document, json);
  return document.finish(json);
}

}  // namespace edgetune
