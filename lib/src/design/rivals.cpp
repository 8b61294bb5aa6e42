#include "design/rivals.hpp"

#include <algorithm>

#include "evaluate/tuner.hpp"
#include "evaluate/worst_case.hpp"
#include "rate/paper.hpp"

namespace edgetune::detail {

void Rivals::take_faster(Candidate& best) {
  const bool is_screened = tuning_effort(space_.topology, conditions_).is_one_guess();
  for (Rival& rival : all()) {
    if (is_screened && has_slower_mode(rival.candidate.weights, best.parameters)) continue;
    tune_unless_beaten(rival, best.parameters.iterations);
    if (rival.candidate.parameters.iterations < best.parameters.iterations) best = rival.candidate;
  }
}

void Rivals::take_unless_outrun(Candidate& best) {
  constexpr double contested =
      1.2;  // A rival that was tuned to a greater count than this is far behind.
  constexpr double least_gain = 0.01;  // Less is within the noise of the counts.
  const auto fresh_counts = [&](const Candidate& candidate) -> std::pair<double, double> {
    if (conditions_.worst_case) {
      const double worst =
          find_worst_case(space_, conditions_, candidate, Stream::summary).iterations;
      return {worst, worst};
    }
    const MeanArrival arrival = fresh_arrival(space_, conditions_, candidate);
    return {arrival.smooth_iterations, arrival.iterations};
  };
  std::optional<std::pair<double, double>> own;
  for (const Rival& rival : all()) {
    if (rival.name == best.heuristic ||
        rival.candidate.parameters.iterations > contested * best.parameters.iterations)
      continue;
    if (!own) own = fresh_counts(best);
    const auto theirs = fresh_counts(rival.candidate);
    const double margin = best.heuristic.empty() ? 1 - least_gain : 1;
    if (own->first <= margin * theirs.first && own->second <= theirs.second) continue;
    best = rival.candidate;
    own = theirs;
  }
}

void Rivals::for_each_spectrum(FunctionRef<void(const Vector&, const Spectrum&)> visit) {
  for (Rival& rival : all()) visit(rival.candidate.weights, spectrum(rival));
}

void Rivals::measure() {
  for (Rival& rival : rivals_) spectrum(rival);
}

void Rivals::list_baselines(double theta, double iterations, std::vector<Baseline>& baselines) {
  for (Rival& rival : all()) {
    const Spectrum& ends = spectrum(rival);
    Baseline baseline{rival.name, rival.sampled, ends.lambda2, ends.lambda_max, ends.max_degree};
    baseline.paper_gap = PaperRate(ends, conditions_.curvature).best_gap(theta);
    if (!tuning_effort(space_.topology, conditions_).is_costly())
      tune_unless_beaten(rival, iterations);
    if (rival.is_tuned()) {
      baseline.gamma = rival.candidate.parameters.gamma;
      baseline.theta = rival.candidate.parameters.theta;
      Candidate counted = rival.candidate;
      counted.parameters.iterations = baseline.iterations =
          fresh_arrival(space_, conditions_, counted, rivals_iterations(iterations)).iterations;
      const WorstCase worst = worst_case_figure(space_, conditions_, counted);
      baseline.worst_iterations = worst.iterations;
      baseline.worst_iterations_is_estimate = worst.is_estimate;
    }
    baselines.push_back(baseline);
  }
}

std::vector<Rivals::Rival>& Rivals::all() {
  const auto kinds = space_.topology.context.effort() == Effort::low
                         ? std::vector{Heuristic::uniform}
                         : Heuristics::rivals_on(space_.groups);
  while (rivals_.size() < kinds.size()) {
    Weighting made = heuristics_.make(kinds[rivals_.size()], space_.groups);
    rivals_.push_back(
        {made.name, made.sampled, {space_.project(std::move(made.weights)), {}, made.name}});
  }
  return rivals_;
}

const Spectrum& Rivals::spectrum(Rival& rival) const {
  if (!rival.spectrum) {
    space_.topology.context.begin("spectrum of " + rival.name);
    rival.spectrum = spectrum_of(Laplacian(space_.topology, rival.candidate.weights));
  }
  return *rival.spectrum;
}

void Rivals::tune_unless_beaten(Rival& rival, double iterations) const {
  if (rival.is_tuned()) return;
  const Topology& topology = space_.topology;
  const Vector& weights = rival.candidate.weights;
  topology.context.begin("tuning " + rival.name);
  Parameters found = first_guess(Laplacian(topology, weights), conditions_);
  if (tuning_effort(topology, conditions_).is_costly() && is_beaten(weights, found, iterations))
    return;
  tune(space_, weights, conditions_,
       {.theta = conditions_.theta, .limits = conditions_.limits(rivals_iterations(iterations))},
       found);
  rival.candidate.parameters = found;
}

/// Over a long run the count goes with the first guess at gamma, which is the inverse of the
/// slowest mode's frequency.
bool Rivals::has_slower_mode(const Vector& weights, const Parameters& guess) const {
  return first_guess(Laplacian(space_.topology, weights), conditions_).gamma > 1.25 * guess.gamma;
}

/// True where one run at the first guess falls so far behind that tuning could not make it up.
bool Rivals::is_beaten(const Vector& weights, const Parameters& guess, double iterations) const {
  const Topology& topology = space_.topology;
  const auto trials = averaging_trials(
      space_, weights, {conditions_.typical(), 1, topology.context.random(Stream::tuning)},
      conditions_.loss);
  trials->set_parameters(guess.gamma, guess.theta);
  const auto lag_after = [&](double share_of_run) {
    const int steps = static_cast<int>(std::min(share_of_run * iterations, 1e5)) + 1;
    return project_to_tolerance(*trials, 0, {conditions_.tolerance, steps}).smooth_iterations /
           iterations;
  };
  return lag_after(0.5) > 1.25 ||
         (tuning_effort(topology, conditions_).is_scant() && lag_after(1) > 1.1);
}

MeanArrival fresh_arrival(const DesignSpace& space, const Conditions& conditions,
                          const Candidate& candidate, int limit) {
  const AveragingDraws fresh{conditions.typical(),
                             fresh_problems(tuning_effort(space.topology, conditions)),
                             space.topology.context.random(Stream::summary)};
  MeanArrival arrival = mean_arrival(
      *averaging_trials(space, candidate.weights, fresh, conditions.loss),
      candidate.parameters.gamma, candidate.parameters.theta, {conditions.tolerance, limit});
  if (!arrival.arrived) arrival.iterations = infinity;
  return arrival;
}

}  // namespace edgetune::detail
