#include "evaluate/measurement.hpp"
#include "report/document.hpp"
#include "report/error_plot.hpp"

namespace edgetune {
namespace detail {
namespace {

/// Under the rows that say what was found.
Document solution_document(const Solution& result, std::vector<std::vector<std::string>> rows) {
  Document document("A solution");
  rows.insert(rows.end(), {{"iterations", std::to_string(result.iterations)},
                           {result.by_residuals ? "residual" : "error", figure(result.error, 3)},
                           {"gamma", figure(result.gamma, 6)},
                           {"theta", theta_figure(result.theta)}});
  if (result.penalty_changes > 0)
    rows.push_back({"changes a node", count_figure(result.penalty_changes)});
  TextTable shown{{}, 2};
  for (const auto& row : rows)
    shown.rows.push_back({row[0], fmt::format("{}", fmt::join(row.begin() + 1, row.end(), "  "))});
  document.table(shown).data({std::move(rows)}, {});
  for (const std::string& note : result.notes) document.note(note);
  if (result.errors.empty()) return document;
  const Contender run{.name = "this run", .curve = curve_of({result.errors}, count(result.errors))};
  return document.plots({error_plot("Errors", {run}, std::clamp(result.error, 1e-16, 0.1))});
}

Json solution_figures(const Solution& result) {
  return {{"solution", result.solution},
          {"iterations", result.iterations},
          {"error", result.error},
          {"gamma", result.gamma},
          {"theta", result.theta},
          {"status", to_string(result.status)},
          {"penalty_changes", result.penalty_changes}};
}

void list_values(const std::vector<std::string>& variables, const Solution& solution,
                 Document& document) {
  constexpr int most = 12;
  const int size = count(variables);
  if (count(solution.solution) != size)
    refuse("the solution has {} values for {} variables", solution.solution.size(), size);
  TextTable values{{{"variable", "value"}}};
  for (int v = 0; v < std::min(size, most); ++v)
    values.rows.push_back({variables[v], figure(solution.solution[v], 7)});
  document.table(values);
  if (size > most) document.line(fmt::format("The JSON has the other {} too.", size - most));
}

}  // namespace
}  // namespace detail

using namespace detail;

Report report(const Solution& solution, const std::vector<std::string>& variables) {
  std::vector<std::string> values{"solution"};
  for (const double value : solution.solution) values.push_back(figure(value, 9));
  Document document = solution_document(solution, {values});
  Json json = solution_figures(solution);
  if (!variables.empty()) {
    list_values(variables, solution, document);
    json["variables"] = variables;
  }
  return document.finish(json);
}

Report report(const ConsensusProblem& problem, const Solution& solution) {
  Document document = solution_document(
      solution, {std::vector<std::string>{"objective", figure(solution.objective, 9)},
                 {"violation", figure(solution.violation, 3)}});
  list_values(problem.variables(), solution, document);
  Json json = solution_figures(solution);
  json.update({{"variables", problem.variables()},
               {"objective", solution.objective},
               {"violation", solution.violation},
               {"by_residuals", solution.by_residuals}});
  if (!solution.state.values.empty())
    json["state"] = {{"values", solution.state.values},
                     {"multipliers", solution.state.multipliers}};
  return document.finish(json);
}

}  // namespace edgetune
