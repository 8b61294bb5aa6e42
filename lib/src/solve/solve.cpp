#include "solve/solve.hpp"

#include <algorithm>

#include "evaluate/averaging_study.hpp"
#include "evaluate/problem_outages.hpp"
#include "evaluate/problem_study.hpp"
#include "evaluate/tuner.hpp"
#include "network/centre.hpp"
#include "network/weighting.hpp"
#include "problem/builtin.hpp"
#include "problem/instance_maker.hpp"
#include "problem/known_links.hpp"
#include "problem/problem_weights.hpp"
#include "problem/warm_starter.hpp"

namespace edgetune {
namespace detail {
namespace {

/// Tunes on the instance itself, or with the options' curvature on averaging, what neither the
/// options nor the weighting give.
void choose_parameters(const Weighting& weighting, const SolveOptions& options,
                       const std::optional<Curvature>& curvature, ProblemSubject& subject,
                       const Goal& goal, Measured& chosen) {
  const std::optional<double> gamma = options.gamma;
  chosen.parameters = {gamma.value_or(1), goal.theta.value_or(0.5)};
  if (gamma && goal.theta) return;
  subject.context.begin("tuning gamma and theta");
  const int limit = std::clamp(options.max_iterations, 1000, 10'000);
  const auto limited = [&](Study study) {
    study.limits.iterations = limit;
    return study;
  };
  const Study study = limited(subject.study(goal));
  if (curvature) {
    validate(*curvature, weighting.groups.node_count);
    const Topology topology(weighting.groups, subject.context);
    const DesignSpace space{weighting.groups, topology};
    const Study averaging = limited(averaging_study(space, {goal, *curvature}));
    if (options.curvature) return tune(averaging, chosen, gamma);
    chosen.parameters = averaging.plan.first_guess(chosen);
  } else if (!gamma) {
    chosen.parameters = study.plan.first_guess(chosen);
  }
  retune(study, chosen, gamma);
}

/// Notes a link that carries nothing.
Vector after_failures(const ProblemData& problem, const BoundWeights& bound,
                      const std::vector<Edge>& failed, std::vector<std::string>& notes) {
  Vector weights = bound.penalties.weights;
  if (failed.empty()) return weights;
  const KnownLinks known(problem);
  const Routes routes(bound.sharing.groups);
  for (const Edge ends : failed) {
    known.require(ends.source, ends.target);
    if (const int link = routes.find(ends); link >= 0) {
      weights = routes.after_failure(link, std::move(weights));
    } else {
      notes.emplace_back(
          "the groups do not use a link of `without`, so its failure changes nothing");
    }
  }
  if (falls_apart(bound.sharing, weights)) {
    refuse(
        "the failure in `without` cuts these groups apart, so the nodes could never agree; where "
        "the "
        "network has another path, a design with `redundant` uses it");
  }
  return weights;
}

/// `curvature`, where the problem has one, gives a better first guess of gamma and theta.
Solution solve_instance(const Weighting& weighting, const ProblemData& problem,
                        const SolveOptions& given, const std::optional<Curvature>& curvature) {
  const SolveOptions options = with_start(given, weighting);
  validate(options, problem.instance_count());
  if (options.curvature && !curvature)
    refuse("curvature is for plain weights on a network: a problem has its own");
  const BoundWeights bound = bind(problem, weighting);
  KnownLinks(problem).require(options.link_losses);
  std::vector<std::string> notes;
  Vector working_weights = after_failures(problem, bound, options.without, notes);
  if (avoids_listed_links(weighting.groups, options.link_losses))
    notes.emplace_back(avoided_links_note);
  if (options.adapt && options.curvature)
    notes.emplace_back("with `adapt` nothing is tuned beforehand, so `curvature` has no effect");
  if (options.max_iterations < options.budget)
    notes.emplace_back("`budget` sets the length of the run, so `max_iterations` has no effect");
  const auto rule =
      options.adapt ? std::optional(tuning_rule(problem, weighting, options)) : std::nullopt;
  const Metric richest =
      std::max(bound.penalties.shape(bound.sharing), rule ? rule->shape : Metric::scalar);
  Context context(options.control);
  const Goal goal{.theta = options.theta,
                  .tolerance = options.tolerance,
                  .loss = LossRates(options.loss, options.link_losses),
                  .abs_tol = options.abs_tol,
                  .looks_ahead = false,
                  .budget = options.budget};
  if (!options.state) validate(options.warm_start);
  const WarmStarter warm_starter(problem, options.warm_start.shift);
  Split split{.validation = {options.instance}};
  if (options.warm_start.is_on && !options.state) split.training = indices(options.instance);
  InstanceSets sets(problem, split, nullptr, goal, context, richest);
  const Instance& instance = *sets.validation[0];
  ProblemSubject subject(sets, bound, goal, false, context);
  Measured chosen{{bound.penalties}};
  choose_parameters(weighting, options, curvature, subject, goal, chosen);

  chosen.penalties.weights = std::move(working_weights);
  context.begin("solving");
  const auto run_sequence = [&](const std::optional<TuningRule>& under) {
    Run last;
    std::optional<State> state = options.state;
    Instances sequence = sets.training;
    sequence.push_back(sets.validation[0]);
    for (const auto& next : sequence) {
      Method method = subject.method(chosen, goal, Stream::race);
      method.tolerances.checks_answer = true;
      Whadmm whadmm(method, *next, context);
      if (state) whadmm.start_from(warm_starter.after(*state, bound.sharing));
      last = iterate_to_tolerance(whadmm, under, options, context);
      state = last.result.state = whadmm.ending(problem.holdings);
    }
    return last;
  };
  Run run;
  try {
    try {
      run = run_sequence(rule);
    } catch (const FailedStep& failure) {
      if (!rule) throw;
      notes.push_back(
          fmt::format("node '{}' could not take a penalty that it was tuned to ({}), so this is a "
                      "second run, with the first ones held",
                      problem.nodes.name_of(failure.node), failure.cause));
      run = run_sequence(std::nullopt);
    }
  } catch (const FailedStep& failure) {
    throw NumericalError(
        fmt::format("no convergence: at gamma = {:.3g}, the local step of node '{}' failed: {}",
                    chosen.parameters.gamma, problem.nodes.name_of(failure.node), failure.cause));
  }
  run.result.notes = sets.notes();
  std::ranges::move(notes, std::back_inserter(run.result.notes));
  if (options.abs_tol > 0 && !instance.sizes.empty() && !instance.solution)
    run.result.notes.emplace_back(no_true_error_note);
  run.result.by_residuals = !instance.solution;
  return summarize(problem, options.instance, std::move(run));
}

std::string described(const ProblemData& problem, const Flaw& flaw) {
  const std::string node = problem.nodes.name_of(flaw.node);
  switch (flaw.kind) {
    case Flaw::Kind::value:
    case Flaw::Kind::distance:
      return fmt::format("'{}' is still off at node '{}'",
                         problem.variable_names[problem.holdings.of(flaw.node)[flaw.index]], node);
    case Flaw::Kind::constraint:
      return fmt::format("row {} of the A of node '{}' is still broken", flaw.index, node);
    case Flaw::Kind::objective:
      return "the objective is still off";
    default:
      return "the nodes still disagree on some that are small in your units";
  }
}

}  // namespace

void validate(const SolveOptions& options, int instance_count) {
  if (options.gamma) require_positive("gamma", *options.gamma);
  if (options.theta) require_fraction("theta", *options.theta);
  require_fraction("tolerance", options.tolerance);
  validate_abs_tol(options.abs_tol);
  validate_budget(options.budget);
  require_positive("max_iterations", options.max_iterations);
  if (options.instance < 0 || options.instance >= instance_count) {
    refuse("instance must lie between 0 and {}, not {}", instance_count - 1, options.instance);
  }
}

TuningRule tuning_rule(const ProblemData& problem, const Weighting& weighting,
                       const SolveOptions& options) {
  const Metric richest = std::min(problem.richest_metric(), Metric::matrix);
  if (options.metric && std::min(*options.metric, Metric::matrix) > richest) {
    refuse("the nodes' local steps take no metric richer than {}, so `metric` cannot be {}",
           to_string(richest), to_string(*options.metric));
  }
  if (weighting.gamma)
    return {options.metric.value_or(Metric::scalar),
            time_to_cross(diameter_bound(weighting.groups), *options.theta)};
  return {options.metric.value_or(usual_tuning_shape(problem))};
}

SolveOptions with_start(SolveOptions options, const Weighting& weighting) {
  if (!options.gamma) options.gamma = weighting.gamma;
  if (!options.theta) options.theta = weighting.theta;
  if (options.adapt && !options.gamma) options.gamma = 1;
  if (options.adapt && !options.theta)
    options.theta = usual_tuning_theta(!weighting.shared.empty());
  return options;
}

Run iterate_to_tolerance(Whadmm& whadmm, const std::optional<TuningRule>& rule,
                         const SolveOptions& options, Context& context) {
  Solution result{.gamma = whadmm.method().gamma, .theta = whadmm.method().theta};
  const int most = options.budget > 0 ? options.budget : options.max_iterations;
  const Adaptation adapt = rule ? self_tuning(*rule) : nullptr;
  double error = 0;
  do {
    if (adapt && result.iterations > 0) adapt(whadmm, result.iterations);
    if (result.iterations + 1 == options.budget) whadmm.stopping_rule().check_again();
    error = whadmm.iterate();
    if (!std::isfinite(error))
      throw NumericalError("no convergence: the iterates overflow, or are not numbers");
    result.errors.push_back(result.error = whadmm.stopping_rule().shown(error));
    context.advance(std::log(error) / std::log(options.tolerance));
  } while (++result.iterations < most && (options.budget > 0 || error >= options.tolerance));
  result.status = error < options.tolerance ? Status::converged : Status::effort_limit;
  result.penalty_changes = whadmm.penalty_changes();
  result.node_values = whadmm.local_steps().node_values();
  return {std::move(result), whadmm.stopping_rule().flaw()};
}

Solution summarize(const ProblemData& problem, int instance, Run run) {
  Solution result = std::move(run.result);
  const Holdings& holdings = problem.holdings;
  result.solution = holdings.means(result.node_values);
  if (problem.is_black_box()) return result;
  const Quadratics nodes = problem.instances[instance];
  result.objective = total_cost(holdings, nodes, result.solution);
  result.violation = 0;
  for (int node = 0; node < count(nodes); ++node) {
    result.violation =
        std::max(result.violation, nodes[node].violation(holdings.on_node(node, result.solution)));
  }
  if (run.flaw.kind != Flaw::Kind::none) {
    const std::string by = run.flaw.kind == Flaw::Kind::distance
                               ? "more than `abs_tol`"
                               : fmt::format("a relative {:.2g}", run.flaw.relative_error());
    result.notes.push_back(
        fmt::format("the shared variables as a whole meet the tolerance, but {}, by {}",
                    described(problem, run.flaw), by));
  }
  return result;
}

}  // namespace detail

using namespace detail;

Solution solve(const Weighting& weighting, const Problem& problem, const SolveOptions& options) {
  refuse_on_network(options.warm_start);
  if (!weighting.shared.empty() || (options.adapt && options.metric > Metric::scalar)) {
    return solve_instance(weighting, problem_data(problem, Metric::matrix), options, std::nullopt);
  }
  validate(weighting);
  const auto curvature = options.curvature   ? options.curvature
                         : problem.curvature ? problem.curvature
                                             : weighting.curvature;
  return solve_instance(weighting, problem_data(problem, Metric::scalar), options, curvature);
}

Solution solve(const Weighting& weighting, const ConsensusProblem& problem,
               const SolveOptions& options) {
  return solve_instance(weighting, ProblemData::of(problem), options, std::nullopt);
}

}  // namespace edgetune
