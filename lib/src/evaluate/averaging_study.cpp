#include "evaluate/averaging_study.hpp"

#include "evaluate/first_guess.hpp"
#include "evaluate/worst_case.hpp"

namespace edgetune::detail {
namespace {

/// Problems on which a result is counted. A small network's counts vary the most, and cost the
/// least.
int fresh_problems(const Sampling& tuning) {
  return std::max({tuning.problems, 2 * affordable(5e6, tuning.run_work, 0, 100),
                   2 * affordable(5e7, tuning.run_work, 0, 6)});
}

}  // namespace

Sampling sampling_for(const Topology& topology, double relative_cost) {
  const double iterations = 40 + 3.0 * std::ranges::max(topology.depth);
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

AveragingStudy::AveragingStudy(const DesignSpace& space, Curvature curvature,
                               Heuristics* heuristics, int race_runs)
    : Study(space.topology.context, traffic_of(space.groups)),
      space(space),
      curvature_(std::move(curvature)),
      heuristics_(heuristics),
      race_runs_(race_runs) {}

Sampling AveragingStudy::sampling(const Goal& goal) const {
  // A hard case takes about the root of the range's width times as long as a typical problem.
  const double length = goal.worst_case ? std::sqrt(width_of(curvature_)) : 1;
  return sampling_for(space.topology, length * conditions(goal).iteration_cost());
}

Stream AveragingStudy::stream_of(Set set) const {
  if (set == Set::test) return race_runs_ > 0 ? Stream::race : Stream::summary;
  return set == Set::tuning ? Stream::tuning : Stream::validation;
}

int AveragingStudy::size_of(Set set, const Goal& goal) const {
  if (set == Set::tuning) return sampling(goal).problems;
  const Sampling tuning = sampling(goal);
  if (set != Set::test) return fresh_problems(tuning);
  // The count of a matched tree varies by a tenth between problems, however large the network.
  return race_runs_ > 0
             ? race_runs_
             : std::max(fresh_problems(tuning),
                        affordable(std::min(3e9, at_effort(context, 3e9)), tuning.run_work, 0, 4));
}

std::unique_ptr<Trials> AveragingStudy::trials(const Candidate& candidate, Set set,
                                               const Goal& goal) {
  std::vector cases{curvature_};
  if (set == Set::tuning && goal.worst_case) {
    hard_cases_ = known_cases(Laplacian(space.topology, candidate.weights()), curvature_);
    if (found_case_) hard_cases_.push_back(*std::exchange(found_case_, std::nullopt));
    cases = hard_cases_;
  }
  const AveragingDraws problems{cases, std::max(1, size_of(set, goal) / count(cases)),
                                context.random(stream_of(set))};
  return averaging_trials(space, candidate.weights(), problems, goal.loss, candidate.adaptation);
}

RunLimits AveragingStudy::limits(const Goal& goal) const {
  return {.tolerance = goal.tolerance, .lookahead = conditions(goal).lookahead()};
}

Parameters AveragingStudy::first_guess(const Candidate& candidate, const Goal& goal) {
  return damped_guess(Laplacian(space.topology, candidate.weights()), conditions(goal));
}

std::optional<WorstCase> AveragingStudy::worst_case(const Candidate& candidate, Set set,
                                                    const Goal& goal) {
  return set == Set::test ? worst_case_figure(space, conditions(goal), candidate)
                          : find_worst_case(space, conditions(goal), candidate, stream_of(set));
}

bool AveragingStudy::harden_tuning_set(const Candidate& candidate, const Goal& goal) {
  if (sampling(goal).is_costly()) return false;
  const WorstCase worst = find_worst_case(space, conditions(goal), candidate, Stream::tuning);
  if (std::ranges::count(hard_cases_, worst.curvature) == 0) found_case_ = worst.curvature;
  return found_case_.has_value();
}

/// One run at the first guess, which is cut short where it lags by more than tuning could make up.
bool AveragingStudy::is_far_behind(const Candidate& rival, const Parameters& best,
                                   const Goal& goal) {
  constexpr double tuning_gain = 1.25;
  if (!sampling(goal).is_costly()) return false;
  const Parameters guess = first_guess(rival, goal);
  const auto one = averaging_trials(space, rival.weights(),
                                    {{curvature_}, 1, context.random(Stream::tuning)}, goal.loss);
  one->set_parameters(guess.gamma, guess.theta);
  const auto lag_after = [&](double share_of_run) {
    const int steps = static_cast<int>(std::min(share_of_run * best.iterations, 1e5)) + 1;
    return project_to_tolerance(*one, 0, {goal.tolerance, steps}).smooth_iterations /
           best.iterations;
  };
  return lag_after(0.5) > tuning_gain ||
         (sampling(goal).is_scant() && lag_after(1) > std::sqrt(tuning_gain));
}

std::optional<Weighting> AveragingStudy::heuristic(Heuristic heuristic) {
  if (heuristics_ == nullptr ||
      std::ranges::count(Heuristics::rivals_on(space.groups), heuristic) == 0)
    return std::nullopt;
  Weighting made = heuristics_->make(heuristic, space.groups);
  space.constrain(made.weights);
  return made;
}

const Centre& AveragingStudy::centre() {
  // A pair at the root would need two different weights.
  if (!centre_)
    centre_ = find_centre(bipartite_graph(space.groups), space.groups.node_count, space.symmetric);
  return *centre_;
}

const Spectrum& AveragingStudy::spectrum_of_rival(const Candidate& rival) {
  if (!spectra_.contains(rival.name)) {
    context.begin("spectrum of " + rival.name);
    spectra_[rival.name] = spectrum_of(Laplacian(space.topology, space.project(rival.weights())));
  }
  return spectra_[rival.name];
}

}  // namespace edgetune::detail
