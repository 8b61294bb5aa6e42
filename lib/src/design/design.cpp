#include <edgetune/design.hpp>

#include <algorithm>
#include <array>

#include "design/designer.hpp"
#include "design/group_search.hpp"
#include "design/links/link_search.hpp"
#include "evaluate/worst_case.hpp"
#include "network/grouping.hpp"
#include "rate/figures.hpp"
#include "support/time_budget.hpp"

namespace edgetune {
namespace {

using namespace detail;

/// Exact betweenness costs nodes times links, which beyond this would take longer than a design.
double betweenness_visits(const Context& context) {
  return by_effort(context, 6e7, 6e7, exact_betweenness_visits);
}

/// Each of a design's figures holds a factor of its own. Past this size, several at once would
/// take far more memory than the search did.
bool affords_figures_at_once(const Topology& topology) {
  return topology.nodes < 500'000;
}

constexpr double bytes_per_node = 1000;

/// False where a figure did not converge. It stays NaN, and must not cost the user the design.
bool record_figures(const DesignSpace& space, const Conditions& conditions, Rivals& heuristics,
                    Design& result) {
  const Topology& topology = space.topology;
  std::atomic<bool> is_complete = true;
  const auto try_to_record = [&](FunctionRef<void()> figure) {
    try {
      figure();
    } catch (const NumericalError&) {
      is_complete = false;
    }
  };
  const Laplacian laplacian(topology, result.weights);
  result.max_degree = laplacian.max_degree();
  result.mean_degree = laplacian.mean_degree();
  const auto spectrum = [&] {
    record_paper_rates(spectrum_of(laplacian), result.curvature, result.gamma, result.theta,
                       result);
  };
  const auto certificate = [&] {
    record_certified_rates(laplacian, result.curvature, result.gamma, result.theta, result);
  };
  const auto iterations = [&] {
    result.iterations =
        fresh_arrival(space, conditions, {result.weights, {result.gamma, result.theta}}).iterations;
  };
  const auto rivals = [&] { heuristics.measure(); };
  // An eigen-solve makes poor use of threads, so these run side by side. Each has its own fields.
  const std::array<FunctionRef<void()>, 4> figures{spectrum, certificate, iterations, rivals};
  topology.context.begin("spectrum");
  if (affords_figures_at_once(topology)) {
    topology.context.parallel_for(count(figures), [&](int f) { try_to_record(figures[f]); });
  } else {
    std::ranges::for_each(figures, try_to_record);
  }
  try_to_record([&] {
    topology.context.begin("the worst case");
    const WorstCase worst = worst_case_figure(
        space, conditions, {result.weights, {result.gamma, result.theta, result.iterations}});
    result.worst_iterations = worst.iterations;
    result.worst_iterations_is_estimate = worst.is_estimate;
  });
  try_to_record([&] {
    heuristics.list_baselines(result.theta,
                              conditions.worst_case ? result.worst_iterations : result.iterations,
                              result.baselines);
  });
  return is_complete;
}

/// `start` has the groups, and the weights if those are to be kept.
Design design_on(const NetworkData& data, const Weighting& start, const DesignOptions& options) {
  Context context(options.control, options.effort);
  Design result;
  result.groups = start.groups;
  result.curvature = curvature_for(options.curvature, start);
  const bool is_moot = options.weights && is_spectral(options.objective);
  result.objective = resolved(is_moot ? Objective::automatic : options.objective, result.curvature);
  require_memory_for("a design", result.groups, bytes_per_node);

  const Topology topology(result.groups, context);
  const DesignSpace space{result.groups, topology, options.symmetric};
  Heuristics heuristics(data, context, betweenness_visits(context));
  const Conditions conditions{result.curvature, options.theta, options.tolerance, options.loss,
                              result.objective == Objective::worst_case};
  Rivals rivals(space, heuristics, conditions);
  Designer designer(space, rivals, conditions);
  TimeBudget budget(context, options.time_limit);
  if (options.weights) {
    Vector weights = start.weights;
    space.constrain(weights);
    designer.adopt(std::move(weights));
  } else {
    budget.run_until(0.75, [&] { designer.search(result.objective); });
  }
  budget.run_until(0.85, [&] { designer.tune(options.weights ? options.gamma : std::nullopt); });

  // Only the products matter, so designed weights can meet any gamma.
  const Candidate& best = designer.best();
  result.gamma = options.gamma.value_or(best.parameters.gamma);
  result.weights = scaled(best.weights, options.weights ? 1 : best.parameters.gamma / result.gamma);
  result.theta = best.parameters.theta;
  result.upper_bound = designer.upper_bound();
  result.heuristic = best.heuristic;
  Status status = designer.status();
  budget.run_until(1, [&] {
    if (!record_figures(space, conditions, rivals, result)) status = Status::numerical_failure;
  });
  result.status = budget.status(status);
  // Weights for a spectral objective are what was asked for, however long a run may take.
  if (result.iterations == infinity && !is_spectral(result.objective))
    result.status = Status::no_convergence;
  result.links = data.is_hypergraph ? 0 : count(links_of(result.groups));
  result.messages = result.iterations * traffic_of(result.groups).messages;
  return result;
}

/// Searched groups must beat the greedy ones in a whole design.
Design design_with_grouping(const NetworkData& data, const DesignOptions& options) {
  const auto on_groups = [&](Groups groups, const DesignOptions& timed) {
    return design_on(data,
                     {.groups = options.redundant ? with_all_links(std::move(groups), data.edges)
                                                  : std::move(groups)},
                     timed);
  };
  if (options.grouping != Grouping::designed || data.is_hypergraph)
    return on_groups(make_groups(data, options.grouping), options);

  DesignSeries series(options);
  Design best = on_groups(make_groups(data, Grouping::greedy), series.next(3));
  series.note(best.status);
  Context context(options.control, options.effort);
  TimeBudget budget(context, series.next(2).time_limit);
  std::optional<Groups> searched;
  if (!series.is_interrupted())
    budget.run_until(1, [&] { searched = search_groups(data, context); });
  series.note(budget.status(Status::converged));
  if (searched) {
    Design made = on_groups(std::move(*searched), series.next());
    series.note(made.status);
    if (cost_of(made, options) < infinity && cost_of(made, options) <= cost_of(best, options))
      best = std::move(made);
  }
  best.status = series.status(best.status);
  return best;
}

}  // namespace

Design design(const Network& network, const DesignOptions& options) {
  const NetworkData& data = NetworkData::of(network);
  validate_goal(options.theta, options.tolerance, options.loss, options.time_limit);
  validate_links(options, &data);
  if (options.metric > Metric::scalar) refuse("a metric needs a problem, to which it is fitted");
  if (options.gamma) require_positive("gamma", *options.gamma);
  if (options.weights) {
    validate(*options.weights, data);
    return design_on(data, *options.weights, options);
  }
  if (!options.links) return design_with_grouping(data, options);

  const Curvature curvature =
      curvature_for(options.curvature, {.groups = {.node_count = data.node_count}});
  return design_with_links(
      data, {{indices(data.node_count)}, options.redundant}, curvature, options,
      [&](const std::vector<Edge>* links, const DesignOptions& timed) {
        return design_with_grouping(
            NetworkData::of(links == nullptr ? network : with_links(data, *links)), timed);
      });
}

}  // namespace edgetune
