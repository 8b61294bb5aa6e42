// The report on a design for a network.
#include <algorithm>

#include "evaluate/conditions.hpp"
#include "evaluate/study.hpp"
#include "rate/objectives.hpp"
#include "rate/paper.hpp"
#include "report/bar_chart.hpp"
#include "report/document.hpp"
#include "report/failure_report.hpp"
#include "report/idle_options.hpp"
#include "report/labels.hpp"
#include "report/network_report.hpp"
#include "report/pruning_report.hpp"
#include "report/verdict.hpp"
#include "text/strings.hpp"

namespace edgetune {
namespace detail {
namespace {

/// The design as a row like the heuristics'.
Baseline own_row(const Design& design, const DesignOptions& options) {
  return {options.weights            ? options.weights->name + " (kept)"
          : design.heuristic.empty() ? "designed"
                                     : design.heuristic + " (returned)",
          options.weights && options.weights->sampled,
          design.lambda2,
          design.lambda_max,
          design.max_degree,
          design.gamma,
          design.theta,
          design.paper_gap,
          design.iterations,
          design.worst_iterations,
          design.worst_iterations_is_estimate,
          Kind::design,
          design.gamma,
          design.failure_iterations,
          design.failure_iterations_is_estimate,
          design.critical_link,
          design.budget_error};
}

/// In place of the two counts that end a row.
void show_error(std::string cell, std::vector<std::string>& row) {
  row.pop_back();
  row.back() = std::move(cell);
}

TextTable comparison(const Design& design, const DesignOptions& options) {
  const Objective shown = is_spectral(design.objective) ? design.objective : Objective::ratio;
  TextTable table{{{"weights", "lambda2", "lambda_max", std::string(to_string(shown)), "delta*",
                    "gamma", "theta", "iterations", "worst"}}};
  std::vector<Baseline> rows = design.baselines;
  rows.push_back(own_row(design, options));
  const std::string given_up = fmt::format(
      "> {}", rivals_iterations(design.objective == Objective::worst_case ? design.worst_iterations
                                                                          : design.iterations));
  for (const Baseline& row : rows) {
    const Spectrum ends{row.lambda2, row.lambda_max, row.max_degree,
                        &row == &rows.back() ? design.mean_degree : 1};
    table.rows.push_back({weights_label(row.name, row.sampled), figure(row.lambda2),
                          figure(row.lambda_max), figure(objective_value(shown, ends)),
                          rate_figure(PaperRate(ends, design.curvature).best_gap(0.5)),
                          figure(row.published_gamma), theta_figure(row.theta),
                          row.iterations == infinity ? given_up : count_figure(row.iterations),
                          worst_label(row.worst_iterations, row.worst_iterations_is_estimate)});
    if (options.budget > 0) show_error(error_label(row.budget_error), table.rows.back());
  }
  if (options.budget > 0) show_error("error", table.rows[0]);
  return table;
}

std::vector<std::string> iterations_charts(const Design& design, const DesignOptions& options) {
  std::vector<Baseline> rows = design.baselines;
  rows.push_back(own_row(design, options));
  std::vector<Bar> typical;
  std::vector<Bar> worst;
  std::vector<Bar> errors;
  for (const Baseline& row : rows) {
    errors.push_back({row.name, row.budget_error, error_label(row.budget_error)});
    typical.push_back({row.name, row.iterations, count_figure(row.iterations)});
    worst.push_back({row.name, row.worst_iterations,
                     worst_label(row.worst_iterations, row.worst_iterations_is_estimate)});
  }
  if (options.budget > 0) return {bar_chart("The error at the budget", errors)};
  return {bar_chart("Mean iterations", typical), bar_chart("Iterations in the worst case", worst)};
}

Json design_figures(const Design& design, const NetworkData& network) {
  Json json = rates_json(design.groups, design, design.gamma, design.theta);
  json["objective"] = to_string(design.objective);
  json["status"] = to_string(design.status);
  json["iterations"] = design.iterations;
  json["worst_iterations"] = design.worst_iterations;
  json["worst_iterations_is_estimate"] = design.worst_iterations_is_estimate;
  json.update(FailureFigures(design).json(network));
  json["budget_error"] = design.budget_error;
  json["adaptive_iterations"] = design.adaptive_iterations;
  json["cutting_links"] = design.cutting_links;
  json["diameter"] = design.diameter;
  json["idle_links"] = design.idle_links;
  json["heuristic"] = design.heuristic.empty() ? Json() : Json(design.heuristic);
  if (design.objective == Objective::connectivity) json["upper_bound"] = design.upper_bound;
  json["verdict"] = verdict_json(design.verdict);
  json["baselines"] = Json::array();
  for (const Baseline& row : design.baselines) {
    json["baselines"].push_back(
        {{"name", row.name},
         {"kind", to_string(row.kind)},
         {"sampled", row.sampled},
         {"lambda2", row.lambda2},
         {"lambda_max", row.lambda_max},
         {"max_degree", row.max_degree},
         {"paper_gap", row.paper_gap},
         {"gamma", row.gamma},
         {"published_gamma", row.published_gamma},
         {"theta", row.theta},
         {"iterations", row.iterations},
         {"budget_error", row.budget_error},
         {"worst_iterations", row.worst_iterations},
         {"worst_iterations_is_estimate", row.worst_iterations_is_estimate}});
    json["baselines"].back().update(FailureFigures(row).json(network));
  }
  return json;
}

void explain_limit(const Design& design, Document& document) {
  if (std::isnan(design.budget_error) && design.theta > highest_theta &&
      width_of(design.curvature) == 1 && design.iterations <= 2 * design.diameter + 2)
    document.line(
        "At this curvature the run ends exactly. The rates, which theta keeps near 1, do not show "
        "that.");
}

void report_failures(const NetworkData& network, const Design& design, const DesignOptions& options,
                     Document& document) {
  std::vector<std::pair<std::string, FailureFigures>> rows;
  for (const Baseline& row : design.baselines) rows.emplace_back(row.name, row);
  rows.emplace_back(own_row(design, options).name, design);
  tabulate_failures(rows, network, document);
  if (design.idle_links > 0)
    document.line(idle_links_line(design.idle_links, network.is_hypergraph));
  if (design.cutting_links > 0 && !design.pruning)  // That has a line on its bridges.
    document.paragraph(cutting_links_line(design.cutting_links, "these groups"));
}

void conclude(const Design& design, int budget, Document& document) {
  if (!std::isfinite(design.iterations)) return;
  document.line(limit_line(design.diameter));
  if (const auto line = self_tuning_line(design.adaptive_iterations, design.iterations);
      !line.empty())
    document.paragraph(line);
  if (!design.verdict) return;
  const auto rival = std::ranges::find(design.baselines, design.verdict->rival, &Baseline::name);
  if (rival == design.baselines.end()) return;
  std::string text = verdict_clause(*design.verdict, count_or_error(design), budget,
                                    rival_label(rival->kind, rival->name), "the test problems") +
                     ", the best heuristic here";
  double betweenness = not_a_number;
  for (const Baseline& row : design.baselines) {
    if (row.kind == Kind::betweenness) betweenness = std::fmin(betweenness, count_or_error(row));
  }
  if (rival->kind != Kind::betweenness && !std::isnan(betweenness)) {
    text += design.verdict->finding <= Finding::slower ? ", and " : ". It is ";
    text += betweenness == infinity ? "over 5 times as fast as"
                                    : gain_label(betweenness / count_or_error(design), budget);
    text += " betweenness";
  }
  document.paragraph(design.objective == Objective::worst_case ? text + ", on typical curvatures."
                                                               : text + ".");
}

void explain_choices(const Design& design, const DesignOptions& options, Document& document) {
  constexpr double very_wide = 1000;
  const double width = width_of(design.curvature);
  if (design.objective == Objective::worst_case && options.objective != design.objective) {
    document.note(
        fmt::format("beta / alpha reaches {:.4g}, so this design is for the worst case; "
                    "`objective=iterations` designs for typical curvatures",
                    width));
  }
  if (width >= very_wide) {
    document.note(
        "no weights are fast on all of a range this wide; a problem file, which gives the "
        "real curvatures, will do far better");
  }
  if (!design.heuristic.empty() && design.status != Status::no_convergence) {
    document.note(fmt::format("no design showed a gain on {} weights, so those are the result",
                              design.heuristic));
  }
}

void explain_missing_figures(const Design& design, const DesignOptions& options,
                             Document& document) {
  const bool cut_short =
      design.status == Status::time_limit || design.status == Status::interrupted;
  if (std::isnan(design.lambda2) || std::isnan(design.best_certified_gap)) {
    document.note(cut_short
                      ? "there was no time for some figures; rate gives them, for the same weights"
                      : "an eigen-solve did not converge, so some figures are missing");
  } else if (design.status == Status::numerical_failure) {
    document.note(
        "an eigen-solve or a linear solve did not converge; these are the best weights until then");
  }
  if (design.iterations == infinity) {
    document.note(fmt::format("with these weights no gamma and theta converged in {} iterations",
                              RunLimits().iterations));
  }
  if (options.symmetric && design.groups.members.size() > 2U * design.groups.size()) {
    document.note("`symmetric` ties only pairs, and some groups are larger: see `grouping=edges`");
  }
  const auto untuned = [](const Baseline& row) { return std::isnan(row.iterations); };
  if (std::ranges::any_of(design.baselines, untuned)) {
    document.note(cut_short ? "there was no time to tune every heuristic; verify races them all"
                            : "these runs are long, so a heuristic that is far behind is not "
                              "tuned; verify races them all");
  }
}

}  // namespace
}  // namespace detail

using namespace detail;

Report report(const Network& network, const Design& design, const DesignOptions& options) {
  Document document("A design for " + file_title(NetworkData::of(network).origin));
  admit_failure(design.verdict, options, design.objective, document);
  document
      .line(heading_of(network, design.groups,
                       options.weights ? "custom" : to_string(options.grouping)))
      .line(fmt::format("objective: {}, {}{}, status: {}", to_string(design.objective),
                        curvature_label(design.curvature),
                        loss_label(options.loss, options.link_losses), to_string(design.status)))
      .table(comparison(design, options))
      .plots(iterations_charts(design, options));
  document.paragraph(
      fmt::format("{}delta* is the paper's rate at theta = 1/2. The {} for averaging.",
                  is_spectral(design.objective) && design.objective != Objective::ratio
                      ? ""
                      : "ratio is lambda2^2/lambda_max, and ",
                  options.budget > 0 ? "last column is " + budget_label(options.budget, false) + ","
                                     : "counts are"));
  explain_limit(design, document);
  if (const double value = design.lambda2 / design.mean_degree;
      design.upper_bound > 0 && value > 0) {
    document.line(
        fmt::format("No weights reach a connectivity above {}, which is {:.2f}% more than these.",
                    figure(design.upper_bound, 6), 100 * (design.upper_bound / value - 1)));
  }
  report_failures(NetworkData::of(network), design, options, document);
  Json json = design_figures(design, NetworkData::of(network));
  report_links({design.links, design.iterations, design.messages, design.pruning}, document, json);
  document.table(rates_table(design, design.gamma, design.theta));
  conclude(design, options.budget, document);
  note_idle_options(options, design.groups, nullptr, /*by_residuals=*/false, document);
  explain_choices(design, options, document);
  explain_missing_figures(design, options, document);
  return document.finish(json);
}

}  // namespace edgetune
