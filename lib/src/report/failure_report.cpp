#include "report/failure_report.hpp"

#include "admm/trials.hpp"
#include "report/labels.hpp"

namespace edgetune::detail {

std::vector<std::string> FailureFigures::cells(const NetworkData& nodes) const {
  if (!link) return {"-", "-"};
  return {iterations >= RunLimits().iterations ? "stalls" : worst_label(iterations, is_estimate),
          fmt::format("{},{}", nodes.name_of(link->source), nodes.name_of(link->target))};
}

Json FailureFigures::json(const NetworkData& nodes) const {
  return {
      {"failure_iterations", iterations},
      {"failure_iterations_is_estimate", is_estimate},
      {"critical_link",
       link ? Json::array({nodes.name_of(link->source), nodes.name_of(link->target)}) : Json()}};
}

void tabulate_failures(const std::vector<std::pair<std::string, FailureFigures>>& rows,
                       const NetworkData& nodes, Document& document) {
  TextTable table{{{"after the worst failure", "iterations", "failed link"}}};
  for (const auto& [label, figures] : rows) {
    if (!figures.link) continue;
    table.rows.push_back(figures.cells(nodes));
    table.rows.back().insert(table.rows.back().begin(), label);
  }
  if (table.rows.size() > 1) document.table(table);
}

std::string cutting_links_line(int cutting, std::string_view groups) {
  return fmt::format(
      "The network could do without {} whose failure cuts {} apart; design --redundant avoids "
      "that.",
      cutting == 1 ? "one link" : fmt::format("any one of {} links", cutting), groups);
}

}  // namespace edgetune::detail
