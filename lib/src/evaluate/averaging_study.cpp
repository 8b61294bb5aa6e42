#include "evaluate/averaging_study.hpp"

#include "evaluate/first_guess.hpp"
#include "evaluate/worst_case.hpp"

namespace edgetune::detail {
namespace {

/// Of a run, past which only the promising rivals are tuned, and no hard case is searched for.
constexpr double costly_run = 4e7;

double usual_iterations(const Topology& topology) {
  return 40 + 3.0 * std::ranges::max(topology.depth);
}

/// Problems on which a result is counted. A small network's counts vary the most, and cost the
/// least.
int fresh_problems(const Sampling& tuning) {
  return std::max({tuning.problems, 2 * affordable(5e6, tuning.run_work, 0, 100),
                   2 * affordable(5e7, tuning.run_work, 0, 6)});
}

}  // namespace

Sampling sampling_for(const Topology& topology, double relative_cost) {
  const double iterations = usual_iterations(topology);
  const double run_work = iterations * topology.iteration_work() * relative_cost;
  // Counts vary less on a large network, and there the threads share a single run.
  const int problems =
      run_work > 2e8
          ? 1
          : 2 * affordable(std::min(2e6, at_effort(topology.context, 2e6)), run_work, 1, 12);
  // The search comes within 1% in 16 trials, and more are taken only where they cost little.
  const double trial_work = problems * run_work;
  const int enough = by_effort(topology.context, 8, affordable(5e7, trial_work, 16, 48), 48);
  // The first guess is best where runs are longest.
  const int fewest = iterations > 1000 ? 1 : 4;
  return {problems, affordable(at_effort(topology.context, 1e10), trial_work, fewest, enough),
          run_work};
}

Study drawn_study(const DesignSpace& space, const Conditions& conditions, const Draw& draw,
                  double relative_cost, int race_runs) {
  Context& context = space.topology.context;
  const Sampling sampling = sampling_for(space.topology, relative_cost);
  const auto first_guess = [=](const Candidate& candidate) {
    return damped_guess(Laplacian(space.topology, candidate.weights()), conditions);
  };
  const auto problems = [&](Stream stream, int size) -> Problems {
    return [=](const Candidate& candidate) { return draw(candidate, stream, size); };
  };
  const int fresh = fresh_problems(sampling);
  // The count of a matched tree varies by a tenth between problems, however large the network.
  const int tested =
      std::max(fresh, affordable(std::min(3e9, at_effort(context, 3e9)), sampling.run_work, 0, 4));
  return {.context = context,
          .traffic = traffic_of(space.groups),
          .goal = conditions,
          .limits = {.tolerance = conditions.tolerance, .lookahead = conditions.lookahead()},
          .plan = {first_guess, sampling.trials, 1, sampling.run_work > costly_run},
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
  const bool climbs = sampling_for(space.topology, cost).run_work <= costly_run;
  const auto draw = [=](const Candidate& candidate, Stream stream, int size) {
    std::vector cases{conditions.curvature};
    if (conditions.worst_case && stream == Stream::validation) {
      cases = known_cases(Laplacian(space.topology, candidate.weights()), conditions.curvature);
      const double iterations = length * usual_iterations(space.topology);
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

}  // namespace edgetune::detail
