#include "handles.hpp"

using namespace edgetune;
using namespace edgetune::c;

namespace {

edgetune_report handle_of(Report report) {
  nlohmann::json values = nlohmann::json::parse(report.json);
  if (!values.contains("notes")) values["notes"] = report.notes;
  return {std::move(report), std::move(values)};
}

edgetune_report handle_of(Report report, const Solution& solution) {
  edgetune_report handle = handle_of(std::move(report));
  handle.values["errors"] = solution.errors;
  handle.values["node_values"] = solution.node_values;
  return handle;
}

template <class Input>
edgetune_report race_on(const Input& input, const edgetune_context& context) {
  const Race race = verify(input, context.controlled(context.verify));
  edgetune_report handle = handle_of(report(input, race, context.verify));
  handle.fastest = race.fastest;
  return handle;
}

const nlohmann::json& value_at(const edgetune_report* report, const char* key) {
  const nlohmann::json& values = required(report, "report").values;
  try {
    return values.at(nlohmann::json::json_pointer('/' + std::string(text_of(key, "key"))));
  } catch (const nlohmann::json::exception&) {
    refuse("the report has no '{}'", key);
  }
}

std::span<const nlohmann::json> values_at(const edgetune_report* report, const char* key) {
  const nlohmann::json& value = value_at(report, key);
  if (value.is_array()) return value.get_ref<const nlohmann::json::array_t&>();
  return {&value, 1};
}

std::string text_at(const edgetune_report* report, const char* key) {
  const Report& whole = required(report, "report").report;
  const std::string_view name = text_of(key, "key");
  if (name == "text") return whole.text;
  if (name == "json") return whole.json;
  if (name == "html") return page(whole);
  if (name == "svg") return whole.svg;
  if (name == "csv") return whole.csv;
  if (name == "tex") return whole.tex;
  if (name == "trace") return whole.trace;
  const nlohmann::json& value = value_at(report, key);
  return value.is_string() ? value.get<std::string>() : value.dump();
}

}  // namespace

edgetune_status edgetune_info(edgetune_context* context, const edgetune_network* network,
                              edgetune_report** report) {
  return create(context, report, [&] { return handle_of(edgetune::report(network_of(network))); });
}

edgetune_status edgetune_problem_info(edgetune_context* context, const edgetune_problem* problem,
                                      edgetune_report** report) {
  return create(context, report, [&] {
    problem_of(problem).check(context->control);
    return handle_of(edgetune::report(problem->problem));
  });
}

edgetune_status edgetune_verify(edgetune_context* context, const edgetune_network* network,
                                edgetune_report** report) {
  return create(context, report, [&] { return race_on(network_of(network), *context); });
}

edgetune_status edgetune_verify_problem(edgetune_context* context, const edgetune_problem* problem,
                                        edgetune_report** report) {
  return create(context, report, [&] { return race_on(problem_of(problem), *context); });
}

edgetune_status edgetune_solve(edgetune_context* context, const edgetune_weights* weights,
                               const edgetune_problem* problem, edgetune_report** report) {
  return create(context, report, [&] {
    const Solution found =
        solve(weighting_of(weights), problem_of(problem), context->controlled(context->solve));
    return handle_of(edgetune::report(problem->problem, found), found);
  });
}

edgetune_status edgetune_solve_averaging(edgetune_context* context, const edgetune_weights* weights,
                                         int dimension, const double* q, const double* b,
                                         edgetune_report** report) {
  return create(context, report, [&] {
    const std::int64_t nodes = weighting_of(weights).groups.node_count;
    const Problem problem = averaging(array_of(q, nodes, "q"), array_of(b, nodes * dimension, "b"));
    const Solution found = solve(weights->weighting, problem, context->controlled(context->solve));
    return handle_of(edgetune::report(found), found);
  });
}

edgetune_status edgetune_mix(edgetune_context* context, const edgetune_network* network,
                             const char* path, edgetune_report** report) {
  return create(context, report, [&] {
    if (path != nullptr) check_output(path, Content::mixing_matrix);
    const Mixing made = mix(network_of(network), context->controlled(context->mix));
    if (path != nullptr) write_mixing(path, network->network, made);
    edgetune_report handle = handle_of(edgetune::report(network->network, made));
    handle.values["weights"] = made.weights;
    handle.values["diagonal"] = made.diagonal;
    return handle;
  });
}

edgetune_status edgetune_reproduce(edgetune_context* context, edgetune_report** report) {
  return create(context, report, [&] {
    return handle_of(edgetune::report(reproduce(context->experiment_runs, context->control)));
  });
}

edgetune_status edgetune_design_report(edgetune_context* context, const edgetune_weights* design,
                                       edgetune_report** report) {
  return create(context, report, [&] {
    if (!required(design, "design").report)
      refuse("these weights are not a design, so they have no report");
    return handle_of(*design->report);
  });
}

edgetune_status edgetune_fastest(edgetune_context* context, const edgetune_report* race,
                                 edgetune_weights** weights) {
  return create(context, weights, [&] {
    if (!required(race, "race").fastest) refuse("this report is not that of a race");
    return edgetune_weights{*race->fastest};
  });
}

edgetune_status edgetune_report_size(edgetune_context* context, const edgetune_report* report,
                                     const char* key, int* size) {
  return guarded(context, [&] { required(size, "size") = detail::count(values_at(report, key)); });
}

edgetune_status edgetune_report_numbers(edgetune_context* context, const edgetune_report* report,
                                        const char* key, int size, double* values) {
  return guarded(context, [&] {
    const auto found = values_at(report, key);
    if (detail::count(found) != size) refuse("'{}' has {} values, not {}", key, found.size(), size);
    for (const nlohmann::json& value : found) {
      if (!is_number(value)) refuse("'{}' does not hold numbers", key);
      required(values++, "values") = number_of(value);
    }
  });
}

edgetune_status edgetune_report_text(edgetune_context* context, const edgetune_report* report,
                                     const char* key, const char** text) {
  return guarded(context, [&] {
    context->text = text_at(report, key);
    required(text, "text") = context->text.c_str();
  });
}

void edgetune_report_free(edgetune_report* report) {
  delete report;
}
