#include "design/design.hpp"

#include <algorithm>

#include "design/links/link_search.hpp"
#include "design/network/figures.hpp"
#include "design/network/group_search.hpp"
#include "design/network/refinement.hpp"
#include "design/network/spectral_start.hpp"
#include "design/network/starts.hpp"
#include "design/verdict.hpp"
#include "evaluate/first_guess.hpp"
#include "network/grouping.hpp"
#include "network/matched_tree.hpp"
#include "problem/known_links.hpp"
#include "rate/figures.hpp"
#include "rate/global.hpp"

namespace edgetune {
namespace detail {
namespace {

constexpr double bytes_per_node = 1000;
/// One failure stalls a matched tree, which a smaller saving does not make up for.
constexpr double tree_saving = 0.1;

/// Only the products matter, so designed weights can meet any gamma.
void record_penalties(const Candidate& best, const DesignOptions& options, Design& result) {
  const double mean_degree =
      best.kind == Kind::design ? 1 : sum(best.weights()) / result.groups.node_count;
  result.gamma = options.gamma.value_or(best.parameters.gamma * mean_degree);
  result.weights =
      scaled(best.weights(), options.weights ? 1 : best.parameters.gamma / result.gamma);
  result.theta = best.parameters.theta;
  result.heuristic = best.name;
}

void record_guarantee(const Pipeline& pipeline, const Topology& topology, Design& result) {
  if (!std::isfinite(result.iterations)) return;
  const Plan plan(topology.context);
  const double run = topology.iteration_work() * result.iterations;
  record_global_rate(
      Laplacian(topology, result.weights, result.gamma), result.curvature, result.theta,
      pipeline.descend ? plan.global_rate_after_descent(run) : plan.global_rate_after_tuning(run),
      result);
}

/// `start` has the groups, and the weights if those are to be kept.
Design design_on(const NetworkData& data, const Weighting& start, const DesignOptions& options,
                 Figures figures) {
  Context context(options.control, options.effort);
  Design result;
  result.groups = start.groups;
  result.curvature = curvature_for(options.curvature, start);
  const bool is_moot = options.weights && is_spectral(options.objective);
  result.objective = resolved(is_moot ? Objective::automatic : options.objective, result.curvature);
  require_memory_for("a design", result.groups, bytes_per_node);

  const Topology topology(result.groups, context);
  const DesignSpace space{result.groups, topology, options.symmetric, options.redundant};
  Heuristics heuristics(data, context, Plan(context).betweenness_visits);
  Goal goal = goal_of(options);
  goal.worst_case = result.objective == Objective::worst_case;
  NetworkSubject subject(space, {goal, result.curvature});
  Vector weights =
      options.weights ? start.weights : space.project(Vector(start.groups.members.size(), 1));
  space.constrain(weights);
  Pipeline pipeline{.study = subject.study,
                    .rivals = {subject.study, Subject::of(space, heuristics),
                               options.no_baselines ? 0 : Rivals::every},
                    .first = roughly_guessed(space, std::move(weights), subject.conditions),
                    .figures = options.no_baselines ? Figures::own_count : figures,
                    .outages = std::bind_front(&NetworkSubject::outages, &subject),
                    .is_hardened = options.redundant};
  SpectralDesign spectral{.weights = {}, .status = Status::converged};
  if (options.weights) {
    pipeline.gamma = options.gamma;
  } else if (is_spectral(result.objective)) {
    pipeline.starts = {spectral_start(subject, result.objective, pipeline.rivals, spectral)};
  } else {
    pipeline.starts = network_starts(subject);
    const bool has_cycles = topology.incidences() >= topology.nodes + result.groups.size();
    pipeline.least_saving = has_cycles ? tree_saving : 0;
    pipeline.descend = [&](Measured& best, Metric /*shape*/, const std::deque<Rival>& rivals) {
      return refine(subject, rivals, best);
    };
  }
  bool has_rates = true;
  if (figures == Figures::all) {
    pipeline.describe = [&](const Candidate& best) {
      record_penalties(best, options, result);
      has_rates = record_rates(subject, pipeline.rivals, result);
    };
    pipeline.counts_failures = !options.no_baselines || options.effort != Effort::low;
  }
  TimeBudget budget(context, options.time_limit);
  const Outcome found = run(pipeline, budget);

  record_penalties(found.best, options, result);
  if (found.design) record_counts(*found.design, result);
  if (figures == Figures::all) {
    try {
      budget.run_until(1, [&] {
        record_baselines(subject, pipeline.rivals, found, result);
        record_guarantee(pipeline, topology, result);
      });
    } catch (const NumericalError&) {
      has_rates = false;
    }
  }
  if (!options.no_baselines) result.verdict = verdict_of(found);
  result.adaptive_iterations = found.adaptive_iterations;
  result.upper_bound = spectral.upper_bound;
  result.status = budget.status(!has_rates                          ? Status::numerical_failure
                                : found.status == Status::converged ? spectral.status
                                                                    : found.status);
  if (result.status == Status::converged && has_lost(result.verdict, options, result.objective))
    result.status = Status::effort_limit;
  // Weights for a spectral objective are what was asked for, however long a run may take.
  if (result.iterations == infinity && !is_spectral(result.objective))
    result.status = Status::no_convergence;
  result.links = data.is_hypergraph ? 0 : count(links_of(result.groups));
  result.diameter = subject.centre().diameter;
  result.idle_links = idle_links_of(result.groups, result.weights, data.is_hypergraph);
  result.messages = result.iterations * traffic_of(result.groups).messages;
  return result;
}

/// Searched groups must beat the greedy ones in a whole design.
Design design_with_grouping(const NetworkData& data, const DesignOptions& options,
                            Figures figures) {
  const auto on_groups = [&](Groups groups, const DesignOptions& timed) {
    return design_on(data,
                     {.groups = options.redundant ? with_all_links(std::move(groups), data.edges)
                                                  : std::move(groups)},
                     timed, figures);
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

/// An idle link still costs its messages, so for the fewest of those it must go.
Design design_on_busy_links(const NetworkData& data, const DesignOptions& options) {
  DesignSeries series(options);
  Design made = design_with_grouping(data, series.next(), Figures::all);
  series.note(made.status);
  if (options.links != fewest_links || made.idle_links == 0 || series.is_cut_short()) return made;
  return design_on(data, {.groups = without_idle_members(made.groups, made.weights)}, series.next(),
                   Figures::all);
}

}  // namespace

Design design_network(const Network& network, const DesignOptions& options, Figures figures) {
  const NetworkData& data = NetworkData::of(network);
  goal_of(options);
  KnownLinks(data).require(options.link_losses);
  validate_links(options, &data);
  if (options.metric > Metric::scalar) refuse("a metric needs a problem, to which it is fitted");
  refuse_on_network(options.warm_start);
  if (options.test) refuse("`test` is for a problem: a network's test problems are drawn");
  if (options.gamma) require_positive("gamma", *options.gamma);
  if (options.weights) {
    validate(*options.weights, data);
    return design_on(data, *options.weights, options, figures);
  }
  if (!options.links) return design_with_grouping(data, options, figures);

  const Curvature curvature =
      curvature_for(options.curvature, {.groups = {.node_count = data.node_count}});
  return design_with_links(
      data, {{indices(data.node_count)}, options.redundant}, curvature, options,
      [&](const std::vector<Edge>* links, const DesignOptions& timed) {
        if (links == nullptr) return design_with_grouping(data, timed, Figures::all);
        return design_on_busy_links(NetworkData::of(with_links(data, *links)), timed);
      });
}

}  // namespace detail

Design design(const Network& network, const DesignOptions& options) {
  Design made = detail::design_network(network, options, detail::Figures::all);
  made.cutting_links = detail::count(detail::cutting_links(made.groups, network.edges()));
  return made;
}

}  // namespace edgetune
