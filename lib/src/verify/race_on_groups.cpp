#include "verify/race_on_groups.hpp"

#include <algorithm>

#include "evaluate/worst_case.hpp"
#include "rate/certificate.hpp"
#include "rate/paper.hpp"
#include "verify/runs.hpp"

namespace edgetune::detail {
namespace {

/// A figure that does not converge stays NaN, and the race goes on.
void record_rates(const Laplacian& laplacian, const Curvature& curvature,
                  std::vector<Contender>& entries) {
  try {
    const PaperRate paper(spectrum_of(laplacian), curvature);
    for (Contender& entry : entries) {
      entry.paper_gap = paper.best_gap(entry.theta);
      entry.paper_rate = 1 - entry.paper_gap;
    }
    Solver solver(laplacian);
    Certificate certificate(solver, curvature);
    for (Contender& entry : entries) {
      entry.certified_gap = certificate.gap(entry.gamma, entry.theta);
      entry.certified_rate = 1 - entry.certified_gap;
    }
  } catch (const NumericalError&) {
  }
}

}  // namespace

RaceOnGroups::RaceOnGroups(const DesignSpace& space, std::string grouping, const TestFamily& family,
                           const VerifyOptions& rules)
    : space_(space),
      topology_(space.topology),
      grouping_(std::move(grouping)),
      family_(family),
      rules_(rules),
      limits_{.tolerance = rules.tolerance},
      has_limit_(rules.max_iterations > 0) {
  if (has_limit_) limits_.iterations = rules.max_iterations;
}

std::unique_ptr<Trials> RaceOnGroups::trials(const Weighting& weighting, Stream stream,
                                             int size) const {
  Context& context = topology_.context;
  if (family_.regressions)
    return family_.regressions->trials(weighting, rules_.loss, context, stream, size);
  return averaging_trials(space_, weighting.weights,
                          {{&family_.curvature, 1}, size, context.random(stream)}, rules_.loss);
}

Conditions RaceOnGroups::conditions_for(Tuning tuning) const {
  return {family_.curvature, tuning == Tuning::plain ? rules_.theta.value_or(0.5) : rules_.theta,
          rules_.tolerance, rules_.loss, tuning == Tuning::worst_case};
}

Parameters RaceOnGroups::parameters_for(const Weighting& weighting, Tuning tuning) const {
  if (tuning == Tuning::own)
    return {*weighting.gamma, rules_.theta.value_or(weighting.theta.value_or(0.5))};
  const Conditions conditions = conditions_for(tuning);
  const TuningTask task{.theta = conditions.theta, .limits = limits_};
  Parameters best = first_guess(Laplacian(topology_, weighting.weights), conditions);
  if (family_.regressions) {
    const Sampling plan = sampling_for(topology_, family_.regressions->relative_cost());
    tune(*trials(weighting, Stream::tuning, plan.problems), plan.trials, task, best);
  } else {
    tune(space_, weighting.weights, conditions, task, best);
  }
  return best;
}

void RaceOnGroups::record_worst_case(const Weighting& weighting, Contender& entry) const {
  const WorstCase worst =
      worst_case_figure(space_, conditions_for(entry.tuning),
                        {weighting.weights, {entry.gamma, entry.theta, entry.iterations}});
  entry.worst_iterations = worst.iterations;
  entry.worst_iterations_is_estimate = worst.is_estimate;
}

std::vector<Contender> RaceOnGroups::enter(const Weighting& weighting,
                                           const std::vector<Tuning>& tunings) {
  std::vector<Contender> entries;
  for (const Tuning tuning : tunings) {
    topology_.context.begin(fmt::format("racing {} on {}", weighting.name, grouping_));
    const Parameters chosen = parameters_for(weighting, tuning);
    Contender& entry = entries.emplace_back(Contender{
        weighting.name, grouping_, tuning, weighting.sampled, chosen.gamma, chosen.theta});
    record_runs(*trials(weighting, Stream::race, rules_.runs), traffic_of(weighting.groups),
                limits_, entry);
    if (!std::exchange(has_limit_, true)) limits_.iterations = limit_after(entry);
  }
  record_rates(Laplacian(topology_, weighting.weights), family_.curvature, entries);
  for (Contender& entry : entries) {
    if (!family_.regressions) record_worst_case(weighting, entry);
  }
  return entries;
}

}  // namespace edgetune::detail
