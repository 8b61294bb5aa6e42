#include "convert.hpp"

#include "rate/figure_names.hpp"

namespace edgetune::python {

using namespace py::literals;

namespace {

py::dict with_figures(py::dict fields, const Rates& rates) {
  for (const auto& [name, member] : detail::named_figures) fields[name] = rates.*member;
  fields["exact_rate_is_estimate"] = rates.exact_rate_is_estimate;
  return fields;
}

py::object ends_of(const std::optional<Edge>& link) {
  return link ? py::object(py::make_tuple(link->source, link->target)) : py::none();
}

py::list ends_of(const std::vector<Edge>& links) {
  py::list all;
  for (const Edge link : links) all.append(ends_of(link));
  return all;
}

/// Those of a failed link and of a budget.
template <class Row>
py::dict field_figures(const Row& row) {
  return py::dict("budget_error"_a = row.budget_error,
                  "failure_iterations"_a = row.failure_iterations,
                  "failure_iterations_is_estimate"_a = row.failure_iterations_is_estimate,
                  "critical_link"_a = ends_of(row.critical_link));
}

py::dict row_of(const Baseline& b) {
  return py::dict(**field_figures(b), "name"_a = b.name, "sampled"_a = b.sampled,
                  "lambda2"_a = b.lambda2, "lambda_max"_a = b.lambda_max,
                  "max_degree"_a = b.max_degree, "gamma"_a = b.gamma, "theta"_a = b.theta,
                  "paper_gap"_a = b.paper_gap, "iterations"_a = b.iterations,
                  "worst_iterations"_a = b.worst_iterations,
                  "worst_iterations_is_estimate"_a = b.worst_iterations_is_estimate,
                  "kind"_a = to_string(b.kind), "published_gamma"_a = b.published_gamma);
}

py::dict row_of(const Contender& c) {
  std::vector<double> curve;
  for (const auto& [iteration, p5, median, p95] : c.curve) {
    curve.insert(curve.end(), {static_cast<double>(iteration), p5, median, p95});
  }
  return py::dict(
      **field_figures(c), "cutting_links"_a = c.cutting_links, "name"_a = c.name,
      "grouping"_a = c.grouping, "tuning"_a = to_string(c.tuning), "sampled"_a = c.sampled,
      "gamma"_a = c.gamma, "theta"_a = c.theta, "paper_rate"_a = c.paper_rate,
      "paper_gap"_a = c.paper_gap, "certified_rate"_a = c.certified_rate,
      "certified_gap"_a = c.certified_gap, "global_rate"_a = c.global_rate,
      "global_gap"_a = c.global_gap, "arrived"_a = c.arrived, "max_iterations"_a = c.max_iterations,
      "iterations"_a = c.iterations, "iterations_p5"_a = c.iterations_p5,
      "iterations_p95"_a = c.iterations_p95, "rounds"_a = c.rounds, "messages"_a = c.messages,
      "gap"_a = c.gap, "plain_paper_gap"_a = c.plain_paper_gap, "diameter"_a = c.diameter,
      "kind"_a = to_string(c.kind), "published_gamma"_a = c.published_gamma,
      "worst_iterations"_a = c.worst_iterations,
      "worst_iterations_is_estimate"_a = c.worst_iterations_is_estimate,
      "needs_global_sum"_a = c.needs_global_sum,
      "curve"_a = to_array(curve).attr("reshape")(-1, 4));
}

py::dict row_of(const Score& s) {
  return py::dict(**field_figures(s), "name"_a = s.name, "gamma"_a = s.gamma, "theta"_a = s.theta,
                  "iterations"_a = s.iterations, "arrived"_a = s.arrived,
                  "worst_iterations"_a = s.worst_iterations, "kind"_a = to_string(s.kind),
                  "published_gamma"_a = s.published_gamma, "fully_tuned"_a = s.fully_tuned);
}

template <class T>
py::list rows_of(const std::vector<T>& rows) {
  py::list list;
  for (const T& row : rows) list.append(row_of(row));
  return list;
}

py::object fields_of(const std::optional<Verdict>& verdict) {
  if (!verdict) return py::none();
  return py::dict("rival"_a = verdict->rival, "gain"_a = verdict->gain,
                  "gain_interval"_a = py::tuple(py::cast(verdict->gain_interval)),
                  "finding"_a = to_string(verdict->finding));
}

py::object fields_of(const std::optional<Pruning>& pruning) {
  if (!pruning) return py::none();
  std::vector<double> trials;
  for (const auto& [links, iterations, messages] : pruning->trials)
    trials.insert(trials.end(), {static_cast<double>(links), iterations, messages});
  return py::dict("links_before"_a = pruning->links_before,
                  "iterations_before"_a = pruning->iterations_before,
                  "messages_before"_a = pruning->messages_before, "bridges"_a = pruning->bridges,
                  "trials"_a = to_array(trials).attr("reshape")(-1, 3));
}

std::vector<SharedVariables> shared_from(const py::handle& owners) {
  std::vector<SharedVariables> all;
  for (const py::handle one : owners) {
    all.push_back({one.attr("variables").cast<std::vector<std::string>>(),
                   to_vector<double>(one.attr("metric"))});
  }
  return all;
}

py::list to_list(const std::vector<SharedVariables>& owners) {
  py::list all;
  for (const auto& [variables, metric] : owners)
    all.append(py::make_tuple(variables, to_array(metric)));
  return all;
}

}  // namespace

SparseMatrix matrix_from(const py::handle& triplets) {
  const auto parts = triplets.cast<py::tuple>();
  return {to_vector<int>(parts[0]), to_vector<int>(parts[1]), to_vector<double>(parts[2])};
}

std::optional<Curvature> curvature_from(const py::handle& ends) {
  if (ends.is_none()) return std::nullopt;
  const auto pair = ends.cast<py::tuple>();
  return Curvature::per_node(to_vector<double>(pair[0]), to_vector<double>(pair[1]));
}

Weighting weighting_from(const py::handle& weights) {
  const py::object groups = weights.attr("groups");
  return {{groups.attr("node_count").cast<int>(), to_vector<int>(groups.attr("offsets")),
           to_vector<int>(groups.attr("members")), to_vector<int>(groups.attr("centers"))},
          to_vector<double>(weights.attr("weights")),
          weights.attr("gamma").cast<std::optional<double>>(),
          weights.attr("theta").cast<std::optional<double>>(),
          curvature_from(weights.attr("curvature")),
          weights.attr("name").cast<std::string>(),
          weights.attr("sampled").cast<bool>(),
          shared_from(weights.attr("shared")),
          shared_from(weights.attr("by_member"))};
}

std::vector<QuadraticNode> quadratics_from(const py::handle& nodes) {
  std::vector<QuadraticNode> all;
  for (const py::handle node : nodes) {
    all.push_back({node["name"].cast<std::string>(),
                   node["variables"].cast<std::vector<std::string>>(), matrix_from(node["P"]),
                   to_vector<double>(node["q"]), matrix_from(node["A"]),
                   to_vector<double>(node["l"]), to_vector<double>(node["u"])});
  }
  return all;
}

py::object to_python(const std::optional<Curvature>& curvature) {
  if (!curvature) return py::none();
  return py::make_tuple(to_array(curvature->alphas()), to_array(curvature->betas()));
}

py::dict to_dict(const Report& report) {
  return py::dict("text"_a = report.text, "json"_a = report.json, "html"_a = report.html,
                  "page"_a = page(report), "notes"_a = report.notes, "title"_a = report.title,
                  "svg"_a = report.svg, "csv"_a = report.csv, "tex"_a = report.tex,
                  "trace"_a = report.trace);
}

py::dict to_dict(const Weighting& weighting) {
  const Groups& groups = weighting.groups;
  return py::dict("groups"_a = py::make_tuple(groups.node_count, to_array(groups.offsets),
                                              to_array(groups.members), to_array(groups.centers)),
                  "weights"_a = to_array(weighting.weights), "gamma"_a = weighting.gamma,
                  "theta"_a = weighting.theta, "curvature"_a = to_python(weighting.curvature),
                  "name"_a = weighting.name, "sampled"_a = weighting.sampled,
                  "shared"_a = to_list(weighting.shared),
                  "by_member"_a = to_list(weighting.by_member));
}

py::dict to_dict(const RateSummary& rates) {
  return with_figures(py::dict("gamma"_a = rates.gamma, "theta"_a = rates.theta), rates);
}

py::dict to_dict(const Design& made) {
  return py::dict(**with_figures(to_dict(made.weighting()), made), **field_figures(made),
                  "critical_links"_a = ends_of(made.critical_links),
                  "adaptive_iterations"_a = made.adaptive_iterations,
                  "cutting_links"_a = made.cutting_links, "objective"_a = to_string(made.objective),
                  "status"_a = to_string(made.status), "iterations"_a = made.iterations,
                  "upper_bound"_a = made.upper_bound, "worst_iterations"_a = made.worst_iterations,
                  "worst_iterations_is_estimate"_a = made.worst_iterations_is_estimate,
                  "heuristic"_a = made.heuristic, "diameter"_a = made.diameter,
                  "idle_links"_a = made.idle_links, "links"_a = made.links,
                  "messages"_a = made.messages, "pruning"_a = fields_of(made.pruning),
                  "verdict"_a = fields_of(made.verdict), "baselines"_a = rows_of(made.baselines));
}

py::dict to_dict(const ProblemDesign& made) {
  return py::dict(
      **to_dict(made.weighting()), **field_figures(made), "metric"_a = to_string(made.metric),
      "status"_a = to_string(made.status), "iterations"_a = made.iterations,
      "arrived"_a = made.arrived, "worst_iterations"_a = made.worst_iterations,
      "held_back"_a = made.held_back, "variations"_a = made.variations,
      "max_iterations"_a = made.max_iterations, "by_residuals"_a = made.by_residuals,
      "links"_a = made.links, "messages"_a = made.messages, "pruning"_a = fields_of(made.pruning),
      "verdict"_a = fields_of(made.verdict), "baselines"_a = rows_of(made.baselines),
      "metrics"_a = rows_of(made.metrics), "payback_solves"_a = made.payback_solves,
      "iterations_interval"_a = py::tuple(py::cast(made.iterations_interval)),
      "idle_links"_a = made.idle_links, "coordinator_iterations"_a = made.coordinator_iterations,
      "search_iterations"_a = made.search_iterations,
      "adaptive_iterations"_a = made.adaptive_iterations);
}

py::dict to_dict(const Mixing& made) {
  py::dict baselines;
  for (const auto& [rule, gap] : made.baselines) baselines[py::cast(to_string(rule))] = gap;
  return py::dict("weights"_a = to_array(made.weights), "diagonal"_a = to_array(made.diagonal),
                  "rule"_a = to_string(made.rule), "lazy"_a = made.lazy, "gap"_a = made.gap,
                  "rate"_a = made.rate, "upper_bound"_a = made.upper_bound,
                  "status"_a = to_string(made.status), "baselines"_a = baselines);
}

py::dict to_dict(const Race& race) {
  return py::dict("contenders"_a = rows_of(race.contenders), "fastest"_a = to_dict(race.fastest),
                  "status"_a = to_string(race.status), "runs"_a = race.runs,
                  "by_residuals"_a = race.by_residuals,
                  "critical_links"_a = ends_of(race.critical_links));
}

py::dict to_dict(const Solution& found) {
  return py::dict(
      "solution"_a = to_array(found.solution), "node_values"_a = to_array(found.node_values),
      "errors"_a = to_array(found.errors), "iterations"_a = found.iterations,
      "error"_a = found.error, "gamma"_a = found.gamma, "theta"_a = found.theta,
      "status"_a = to_string(found.status), "by_residuals"_a = found.by_residuals,
      "state"_a = py::make_tuple(to_array(found.state.values), to_array(found.state.multipliers)),
      "objective"_a = found.objective, "violation"_a = found.violation,
      "penalty_changes"_a = found.penalty_changes);
}

}  // namespace edgetune::python
