#include "design/mixing/mixer.hpp"
#include "report/bar_chart.hpp"
#include "report/document.hpp"

namespace edgetune {

using namespace detail;

namespace {

/// The matrices for which the bound holds.
std::string kind_of(const Mixing& mixing) {
  std::string matrix = mixing.lazy ? "lazy matrix" : "matrix";
  if (mixing.rule == Rule::any_sign) return matrix;
  const bool is_free = mixing.rule == Rule::fastest || mixing.rule == Rule::best_constant;
  return matrix + (is_free ? " without negative weights" : " without negative entries");
}

}  // namespace

Report report(const Network& network, const Mixing& mixing) {
  std::vector<RuleGap> rows = mixing.baselines;
  std::erase_if(rows, [&](const RuleGap& row) { return row.rule == mixing.rule; });
  rows.push_back({mixing.rule, mixing.gap});
  TextTable table{{{"rule", "gap", "rate"}}};
  std::vector<Bar> bars;
  for (const auto& [rule, gap] : rows) {
    table.rows.push_back({std::string(to_string(rule)), figure(gap, 5), rate_figure(gap)});
    bars.push_back({std::string(to_string(rule)), gap, figure(gap)});
  }
  Document document("A mixing matrix for " + file_title(network.origin()));
  document
      .line(fmt::format("{}: {} nodes, {} link{}", network.origin(), network.node_count(),
                        mixing.weights.size(), mixing.weights.size() == 1 ? "" : "s"))
      .line(fmt::format("rule: {}{}, status: {}", to_string(mixing.rule),
                        mixing.lazy ? ", lazy" : "", to_string(mixing.status)))
      .table(table)
      .plots({bar_chart("Gap", bars)});
  if (mixing.upper_bound > 0 && mixing.gap > 0) {
    document.line(fmt::format("No {} has a gap above {}, which is {:.2f}% more.", kind_of(mixing),
                              figure(mixing.upper_bound, 5),
                              std::max(0.0, 100 * (mixing.upper_bound / mixing.gap - 1))));
  }
  if (std::isnan(mixing.gap))
    document.note(
        "there was no time to measure the matrix, so it has a safe scale and not the best");
  Json baselines = Json::array();
  for (const auto& [rule, gap] : mixing.baselines) {
    baselines.push_back({{"name", to_string(rule)},
                         {"kind", to_string(kind_of(rule))},
                         {"rule", to_string(rule)},
                         {"gap", gap},
                         {"rate", 1 - gap}});
  }
  return document.finish({{"nodes", network.node_count()},
                          {"links", mixing.weights.size()},
                          {"rule", to_string(mixing.rule)},
                          {"lazy", mixing.lazy},
                          {"gap", mixing.gap},
                          {"rate", mixing.rate},
                          {"upper_bound", mixing.upper_bound},
                          {"status", to_string(mixing.status)},
                          {"baselines", baselines}});
}

}  // namespace edgetune
