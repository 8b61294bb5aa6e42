#include "evaluate/averaging_study.hpp"

#include "evaluate/first_guess.hpp"
#include "evaluate/plan.hpp"
#include "evaluate/worst_case.hpp"
#include "spectral/criticality.hpp"

namespace edgetune::detail {
namespace {

double usual_iterations(const Topology& topology) {
  return 40 + 3.0 * std::ranges::max(topology.depth);
}

}  // namespace

Sampling sampling_for(const Topology& topology, const Goal& goal, double relative_cost) {
  const double iterations = goal.run_length(usual_iterations(topology));
  const double run_work = iterations * topology.iteration_work() * relative_cost;
  const Plan plan(topology.context);
  const int problems =
      run_work > plan.run_for_all_threads ? 1 : plan.tuning_problems.buys_pairs(run_work);
  const double trial_work = problems * run_work;
  // The first guess is best where runs are longest.
  const int fewest = iterations > 1000 ? 1 : 4;
  return {problems,
          affordable(plan.settings_work, trial_work, fewest, plan.wanted_settings.buys(trial_work)),
          run_work};
}

Study drawn_study(const DesignSpace& space, const Conditions& conditions, const Draw& draw,
                  double relative_cost, int race_runs) {
  Context& context = space.topology.context;
  const Sampling sampling = sampling_for(space.topology, conditions, relative_cost);
  const auto first_guess = [=](const Candidate& candidate) {
    return damped_guess(Laplacian(space.topology, candidate.weights()), conditions);
  };
  const auto problems = [&](Stream stream, int size) -> Problems {
    return [=](const Candidate& candidate) { return draw(candidate, stream, size); };
  };
  const Plan plan(context);
  const int fresh =
      std::max({sampling.problems, plan.validation_problems.buys_pairs(sampling.run_work),
                plan.fewest_validation_problems.buys_pairs(sampling.run_work)});
  const int tested = std::max(fresh, plan.fewest_test_problems.buys(sampling.run_work));
  return {.context = context,
          .traffic = traffic_of(space.groups),
          .goal = conditions,
          .limits = {.tolerance = conditions.tolerance,
                     .lookahead = conditions.lookahead(),
                     .budget = conditions.budget},
          .plan = {first_guess, sampling.trials, 1, sampling.run_work > plan.costly_run},
          .tuning =
              sampling.problems < fresh ? problems(Stream::validation, sampling.problems) : nullptr,
          .validation = problems(Stream::validation, fresh),
          .test = race_runs > 0 ? problems(Stream::race, race_runs)
                                : problems(Stream::summary, tested)};
}

Study averaging_study(const DesignSpace& space, const Conditions& conditions, int race_runs) {
  // A hard case takes about the root of the range's width times as long as a typical problem.
  const double length = conditions.worst_case ? std::sqrt(width_of(conditions.curvature)) : 1;
  const double cost = length * conditions.iteration_cost();
  const bool climbs = sampling_for(space.topology, conditions, cost).run_work <=
                      Plan(space.topology.context).costly_run;
  const auto draw = [=](const Candidate& candidate, Stream stream, int size) {
    std::vector cases{conditions.curvature};
    if (conditions.worst_case && stream == Stream::validation) {
      cases = known_cases(Laplacian(space.topology, candidate.weights()), conditions.curvature);
      const double iterations = conditions.run_length(length * usual_iterations(space.topology));
      if (climbs)
        cases.push_back(
            find_worst_case(space, conditions, candidate, iterations, Stream::tuning).curvature);
    }
    const int per_case = std::max(1, size / count(cases));
    return averaging_trials(space, candidate.weights(),
                            {std::move(cases), per_case, space.topology.context.random(stream)},
                            conditions.loss, candidate.adaptation);
  };
  Study study = drawn_study(space, conditions, draw, cost, race_runs);
  if (conditions.worst_case && climbs) study.plan.passes = 2;
  study.worst_case = [=](const Candidate& candidate, double typical) {
    return worst_case_figure(space, conditions, candidate, typical);
  };
  return study;
}

Outages outages_of(const DesignSpace& space, const Conditions& conditions) {
  const Topology& topology = space.topology;
  const auto rank = [=, &topology](const Candidate& candidate, const Routes& links) {
    return criticality(
        Laplacian(topology, space.project(candidate.weights())),
        typical_curvatures(topology, conditions.curvature), links,
        Plan(topology.context).criticality_probes.buys_pairs(topology.iteration_work()));
  };
  const Vector middles = conditions.middle_curvatures(topology.nodes);
  const AveragingDraws average{
      {Curvature::per_node(middles, middles)}, 1, topology.context.random(Stream::hard_cases)};
  return {spare_links(space.groups), rank, [=](const Candidate& candidate) {
            return averaging_trials(space, candidate.weights(), average, conditions.loss,
                                    candidate.adaptation);
          }};
}

}  // namespace edgetune::detail
