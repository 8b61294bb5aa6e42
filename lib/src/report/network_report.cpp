// The reports on a network, and on the rates of some weights.
#include "report/network_report.hpp"

#include "network/grouping.hpp"
#include "network/weighting.hpp"
#include "rate/figure_names.hpp"
#include "report/labels.hpp"

namespace edgetune {
namespace detail {

std::string heading_of(const Network& network, const Groups& groups, std::string_view asked) {
  const NetworkData& data = NetworkData::of(network);
  const std::string_view name = name_of_groups(data, groups);
  return fmt::format("{}: {} nodes, {} group{} ({}), {} incidences", data.origin, data.node_count,
                     groups.size(), groups.size() == 1 ? "" : "s", name == "custom" ? asked : name,
                     groups.members.size());
}

Json rates_json(const Groups& groups, const Rates& rates, double gamma, double theta) {
  Json json{{"nodes", groups.node_count},
            {"groups", groups.size()},
            {"incidences", groups.members.size()},
            {"gamma", gamma},
            {"theta", theta}};
  for (const auto& [name, member] : named_figures) json[name] = rates.*member;
  json["exact_rate_is_estimate"] = rates.exact_rate_is_estimate;
  return json;
}

TextTable rates_table(const Rates& rates, double gamma, double theta) {
  TextTable table{{{"", "rate", "gamma", "theta"}}};
  const auto add = [&](const char* name, double gap, double at_gamma, double at_theta) {
    table.rows.push_back({name, rate_figure(gap), figure(at_gamma, 6), theta_figure(at_theta)});
  };
  if (!std::isnan(rates.global_gap)) {
    add("guaranteed, for smooth costs", rates.global_gap, gamma, theta);
  } else if (!std::isnan(rates.certified_gap)) {
    add("guaranteed, for quadratics", rates.certified_gap, gamma, theta);
  }
  add("paper's (no guarantee)", rates.paper_gap, rates.paper_gamma, theta);
  return table;
}

}  // namespace detail

using namespace detail;

Report report(const Network& network) {
  const NetworkData& data = NetworkData::of(network);
  Json json{{"format", data.format}, {"nodes", data.node_count}, {"edges", nullptr}};
  if (data.is_hypergraph) {
    json["groups"] = data.groups.size();
    json["incidences"] = data.groups.members.size();
  } else {
    json["edges"] = data.edges.size();
  }
  json["components"] = data.component_count;
  json["has_weights"] = !data.given.empty();
  json["notes"] = data.notes;
  Document document(file_title(data.origin));
  document.fields(json);
  TextTable columns{{{"column", "role"}}, 2};
  json["columns"] = json["skipped"] = Json::array();
  for (const auto& [column, role] : data.columns) {
    columns.rows.push_back({column, role});
    json["columns"].push_back({{"column", column}, {"role", role}});
  }
  TextTable skipped{{{"skipped", "where", "count"}}, 2};
  for (const LineTally& tally : data.skipped) {
    skipped.rows.push_back(
        {tally.reason, tally.lines.empty() ? "" : lines_label(tally), std::to_string(tally.count)});
    json["skipped"].push_back(
        {{"reason", tally.reason}, {"count", tally.count}, {"lines", tally.lines}});
  }
  if (!data.columns.empty()) document.table(columns);
  if (!data.skipped.empty()) document.table(skipped);
  return document.finish(json);
}

Report report(const Network& network, const Weighting& weighting, const RateSummary& rates,
              const RateOptions& options) {
  const TextTable spectrum{
      {{"weights", "lambda2", "lambda_max", "max degree", "mean degree"},
       {weights_label(weighting.name, weighting.sampled), figure(rates.lambda2, 9),
        figure(rates.lambda_max, 9), figure(rates.max_degree, 6), figure(rates.mean_degree, 6)}}};
  TextTable table = rates_table(rates, rates.gamma, rates.theta);
  const auto add = [&](const char* name, double gap) {
    table.rows.push_back(
        {name, rate_figure(gap), figure(rates.gamma, 6), theta_figure(rates.theta)});
  };
  if (rates.gamma != rates.paper_gamma) add("paper's, at this gamma", rates.paper_gap_at_gamma);
  if (rates.exact_rate_is_estimate) {
    add("exact (an estimate)", rates.exact_gap);
  } else if (!std::isnan(rates.exact_gap)) {
    add("exact", rates.exact_gap);
  }

  Document document("Rates on " + file_title(NetworkData::of(network).origin));
  document.line(heading_of(network, weighting.groups))
      .line(curvature_label(curvature_for(options.curvature, weighting)))
      .table(spectrum)
      .table(table);
  if (rates.exact_rate_is_estimate && std::isnan(rates.exact_gap)) {
    document.note("at this gamma the error falls too slowly for a run to estimate the exact rate");
  }
  Json json = rates_json(weighting.groups, rates, rates.gamma, rates.theta);
  json["sampled"] = weighting.sampled;
  return document.finish(json);
}

}  // namespace edgetune
