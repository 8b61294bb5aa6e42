#include <edgetune/rate.hpp>

#include "network/weighting.hpp"
#include "rate/exact.hpp"
#include "rate/figures.hpp"
#include "rate/global.hpp"
#include "rate/objectives.hpp"

namespace edgetune {
namespace {

using namespace detail;

constexpr double bytes_per_node = 600;
constexpr int most_nodes_for_global_rate = 10'000;
constexpr double global_rate_work = 3e11;  // About two minutes.

double theta_for(const Weighting& weighting, const RateOptions& options) {
  const double theta = options.theta.value_or(weighting.theta.value_or(0.5));
  require_fraction("theta", theta);
  return theta;
}

/// The curvatures of the one problem whose exact rate is wanted, if there is one.
std::optional<Curvature> exact_problem(const RateOptions& options, const Curvature& curvature,
                                       int node_count) {
  if (!options.exact_curvatures.empty()) {
    Curvature given = Curvature::per_node(options.exact_curvatures, options.exact_curvatures);
    validate(given, node_count);
    return given;
  }
  for (int node = 0; node < node_count; ++node) {
    if (curvature.alpha(node) != curvature.beta(node)) return std::nullopt;
  }
  return curvature;
}

void record_exact_rate(const Laplacian& penalties, const Curvature& problem, RateSummary& rates) {
  penalties.context().begin("exact rate");
  const Vector q = penalties.topology().in_vertex_order([&](int i) { return problem.alpha(i); });
  rates.exact_rate_is_estimate = count(q) > most_nodes_for_exact_rate;
  rates.exact_gap =
      (rates.exact_rate_is_estimate ? estimated_gap : exact_gap)(penalties, q, rates.theta);
  rates.exact_rate = 1 - rates.exact_gap;
}

ValueAndGradient evaluate(const Weighting& weighting, Objective objective, const Control& control,
                          Spectrum& spectrum) {
  validate(weighting);
  Context context(control);
  const Topology topology(weighting.groups, context);
  return objective_with_gradient(objective, Laplacian(topology, weighting.weights), spectrum);
}

}  // namespace

RateSummary rate(const Weighting& weighting, const RateOptions& options) {
  validate(weighting);
  const Curvature curvature = curvature_for(options.curvature, weighting);
  const auto problem = exact_problem(options, curvature, weighting.groups.node_count);
  if (options.gamma) require_positive("gamma", *options.gamma);
  RateSummary rates;
  rates.theta = theta_for(weighting, options);
  require_memory_for("rating weights", weighting.groups, bytes_per_node);

  Context context(options.control);
  context.begin("spectrum");
  const Topology topology(weighting.groups, context);
  Laplacian laplacian(topology, weighting.weights);
  const Spectrum spectrum = spectrum_of(laplacian);
  rates.gamma =
      options.gamma.value_or(weighting.gamma.value_or(PaperRate(spectrum, curvature).best_gamma()));
  record_paper_rates(spectrum, curvature, rates.gamma, rates.theta, rates);
  if (options.certify)
    record_certified_rates(laplacian, curvature, rates.gamma, rates.theta, rates);
  const bool is_global = options.certify && topology.nodes <= most_nodes_for_global_rate;
  if (is_global || problem) laplacian.set_weights(weighting.weights, rates.gamma);
  if (is_global) record_global_rate(laplacian, curvature, rates.theta, global_rate_work, rates);
  if (problem) record_exact_rate(laplacian, *problem, rates);
  return rates;
}

ValueAndGradient spectral_objective(const Weighting& weighting, Objective objective,
                                    const Control& control) {
  Spectrum spectrum;
  return evaluate(weighting, objective, control, spectrum);
}

ValueAndGradient paper_rate(const Weighting& weighting, const RateOptions& options) {
  const double theta = theta_for(weighting, options);
  const Curvature curvature = curvature_for(options.curvature, weighting);
  Spectrum spectrum;
  auto [bound, gradient] = evaluate(weighting, Objective::bound, options.control, spectrum);
  const PaperRate paper(spectrum, curvature);
  return {1 - paper.best_gap(theta),
          scaled(std::move(gradient), -paper.best_gap_slope(theta) / bound)};
}

}  // namespace edgetune
