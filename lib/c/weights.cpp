#include <algorithm>

#include "handles.hpp"
#include "report/network_report.hpp"

using namespace edgetune;
using namespace edgetune::c;

namespace {

double figure_of(const edgetune_weights& weights, std::string_view name) {
  if (name == "gamma") return weights.weighting.gamma.value_or(Rates::unknown);
  if (name == "theta") return weights.weighting.theta.value_or(Rates::unknown);
  if (name == "iterations") return weights.iterations;
  if (name == "worst_iterations") return weights.worst_iterations;
  if (name == "upper_bound") return weights.upper_bound;
  if (name == "sampled") return static_cast<double>(weights.weighting.sampled);
  nlohmann::json values = nlohmann::json::parse(weights.report ? weights.report->json : "{}");
  values.update(detail::rates_json(weights.weighting.groups, weights.rates, 0, 0));
  if (const auto found = values.find(name); found != values.end() && is_number(*found))
    return number_of(*found);
  refuse("there is no figure '{}'", name);
}

/// Null for a network's weights, or a group out of range.
const SharedVariables* shared_in(const edgetune_weights* weights, int group) {
  if (group < 0 || group >= edgetune_group_count(weights) || weights->weighting.shared.empty())
    return nullptr;
  return &weights->weighting.shared[group % weights->weighting.shared.size()];
}

const SharedVariables* brought_by(const edgetune_weights* weights, int incidence) {
  if (weights == nullptr || incidence < 0 || incidence >= detail::count(weights->weighting.weights))
    return nullptr;
  const Weighting& all = weights->weighting;
  if (!all.by_member.empty()) return &all.by_member[incidence];
  const auto next_group = std::ranges::upper_bound(all.groups.offsets, incidence);
  return shared_in(weights, static_cast<int>(next_group - all.groups.offsets.begin()) - 1);
}

int variable_count(const SharedVariables* shared) {
  return shared == nullptr ? 0 : detail::count(shared->variables);
}

const char* variable_at(const SharedVariables* shared, int index) {
  return index < 0 || index >= variable_count(shared) ? nullptr : shared->variables[index].c_str();
}

const double* metric_of(const SharedVariables* shared, int* size) {
  if (size != nullptr) *size = shared == nullptr ? 0 : detail::count(shared->metric);
  return shared == nullptr ? nullptr : shared->metric.data();
}

}  // namespace

edgetune_status edgetune_design(edgetune_context* context, const edgetune_network* network,
                                edgetune_weights** weights) {
  return create(context, weights, [&] {
    const Design made = design(network_of(network), context->controlled(context->design));
    const Rates& rates = made;
    return edgetune_weights{made.weighting(),
                            rates,
                            made.iterations,
                            made.upper_bound,
                            to_string(made.status).data(),
                            report(network->network, made, context->design),
                            made.worst_iterations};
  });
}

edgetune_status edgetune_make_weights(edgetune_context* context, const edgetune_network* network,
                                      const char* heuristic, edgetune_weights** weights) {
  return create(context, weights, [&] {
    return edgetune_weights{make_weights(network_of(network),
                                         from_string<Heuristic>(text_of(heuristic, "heuristic")),
                                         context->design.grouping, context->control)};
  });
}

edgetune_status edgetune_read_weights(edgetune_context* context, const edgetune_network* network,
                                      const char* path, edgetune_weights** weights) {
  return create(context, weights, [&] {
    return edgetune_weights{read_weights(text_of(path, "path"), network_of(network))};
  });
}

edgetune_status edgetune_write_weights(edgetune_context* context, const edgetune_network* network,
                                       const edgetune_weights* weights, const char* path) {
  return guarded(context, [&] {
    write_weights(text_of(path, "path"), network_of(network), weighting_of(weights));
  });
}

void edgetune_weights_free(edgetune_weights* weights) {
  delete weights;
}

int edgetune_group_count(const edgetune_weights* weights) {
  return weights == nullptr ? 0 : weights->weighting.groups.size();
}

const int* edgetune_offsets(const edgetune_weights* weights) {
  return weights == nullptr ? nullptr : weights->weighting.groups.offsets.data();
}

const int* edgetune_members(const edgetune_weights* weights) {
  return weights == nullptr ? nullptr : weights->weighting.groups.members.data();
}

const int* edgetune_centers(const edgetune_weights* weights) {
  return weights == nullptr ? nullptr : weights->weighting.groups.centers.data();
}

const double* edgetune_values(const edgetune_weights* weights) {
  return weights == nullptr ? nullptr : weights->weighting.weights.data();
}

edgetune_status edgetune_set_values(edgetune_context* context, edgetune_weights* weights,
                                    const double* values) {
  return guarded(context, [&] {
    const auto given = array_of(values, detail::count(weighting_of(weights).weights), "values");
    for (const double value : given) detail::require_positive("a weight", value);
    std::ranges::copy(given, weights->weighting.weights.begin());
    *weights = edgetune_weights{std::move(weights->weighting)};
  });
}

edgetune_status edgetune_rate(edgetune_context* context, edgetune_weights* weights) {
  return guarded(context, [&] {
    const RateSummary summary = rate(weighting_of(weights), context->controlled(context->rate));
    weights->rates = static_cast<const Rates&>(summary);
    weights->weighting.gamma = summary.gamma;
    weights->weighting.theta = summary.theta;
  });
}

edgetune_status edgetune_figure(edgetune_context* context, const edgetune_weights* weights,
                                const char* name, double* value) {
  return guarded(context, [&] {
    required(value, "value") = figure_of(required(weights, "weights"), text_of(name, "name"));
  });
}

const char* edgetune_outcome(const edgetune_weights* weights) {
  return weights == nullptr ? "" : weights->outcome;
}

edgetune_status edgetune_evaluate(edgetune_context* context, const edgetune_weights* weights,
                                  const char* name, double* value, double* gradient) {
  return guarded(context, [&] {
    const std::string_view word = text_of(name, "name");
    const ValueAndGradient found =
        word == "paper_rate" ? paper_rate(weighting_of(weights), context->controlled(context->rate))
                             : spectral_objective(weighting_of(weights),
                                                  from_string<Objective>(word), context->control);
    required(value, "value") = found.value;
    if (gradient != nullptr) std::ranges::copy(found.gradient, gradient);
  });
}

int edgetune_variable_count(const edgetune_weights* weights, int group) {
  return variable_count(shared_in(weights, group));
}

const char* edgetune_variable(const edgetune_weights* weights, int group, int index) {
  return variable_at(shared_in(weights, group), index);
}

const double* edgetune_metric(const edgetune_weights* weights, int group, int* size) {
  return metric_of(shared_in(weights, group), size);
}

int edgetune_member_variable_count(const edgetune_weights* weights, int incidence) {
  return variable_count(brought_by(weights, incidence));
}

const char* edgetune_member_variable(const edgetune_weights* weights, int incidence, int index) {
  return variable_at(brought_by(weights, incidence), index);
}

const double* edgetune_member_metric(const edgetune_weights* weights, int incidence, int* size) {
  return metric_of(brought_by(weights, incidence), size);
}
