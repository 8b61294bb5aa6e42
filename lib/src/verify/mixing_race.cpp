#include "verify/mixing_race.hpp"

#include <edgetune/choices.hpp>

#include <algorithm>

#include "admm/mixing_trials.hpp"
#include "design/mixing/mixer.hpp"
#include "evaluate/tuner.hpp"
#include "network/weighting.hpp"
#include "verify/runs.hpp"

namespace edgetune::detail {
namespace {

class MixingRace {
 public:
  MixingRace(const NetworkData& network, const VerifyOptions& options, const Curvature& curvature)
      : options_(options),
        curvature_(curvature),
        context_(options.control, options.effort),
        mixer_(network, context_),
        limits_{options.tolerance,
                options.max_iterations > 0 ? options.max_iterations : RunLimits().iterations} {}

  /// A lazy matrix has half the gap, but may allow a much longer step.
  Race run() && {
    for (const Rule rule : {Rule::metropolis, Rule::max_degree, Rule::best_constant,
                            Rule::stochastic, Rule::fastest, Rule::any_sign}) {
      const SpectralDesign found = search(rule);
      enter(mixer_.matrix({rule}, found));
      const bool has_lazy_twin = rule == Rule::metropolis || rule == Rule::fastest;
      if (has_lazy_twin && options_.method != Algorithm::gossip)
        enter(mixer_.matrix({rule, true}, found));
    }
    return std::move(race_);
  }

 private:
  SpectralDesign search(Rule rule) {
    SpectralDesign found;
    if (!run_within(context_, options_.time_limit, [&] { mixer_.search({rule}, found); }))
      race_.status = Status::time_limit;
    return found;
  }

  /// Halves the step from one that is too long, until that stops gaining. A run that diverges says
  /// nothing of which way to go, and where all do, the step is NaN.
  double best_step(const Laplacian& laplacian) {
    constexpr int most_halvings = 40;
    const Sampling plan = sampling_for(mixer_.topology(), 10);
    MixingTrials trials(laplacian, options_.method,
                        {{&curvature_, 1}, plan.problems, context_.random(Stream::tuning)});
    Parameters best{2 / std::ranges::max(curvature_.betas())};
    double step = best.gamma;
    for (int halving = 0; halving < most_halvings; ++halving, step /= 2) {
      const RunLimits limits{limits_.tolerance, static_cast<int>(std::min<double>(
                                                    limits_.iterations, best.iterations + 1))};
      const double count = mean_arrival(trials, step, 0, limits).smooth_iterations;
      if (count > best.iterations) break;
      if (count < 10.0 * limits.iterations) best = {step, 0, count};
    }
    if (best.iterations == infinity) return not_a_number;
    tune(trials, plan.trials, {.theta = 0, .limits = limits_}, best);
    return best.gamma;
  }

  void enter(const Mixing& mixing) {
    Contender entry{.name = std::string(to_string(mixing.rule)) + (mixing.lazy ? " (lazy)" : ""),
                    .grouping = std::string(to_string(options_.method)),
                    .gap = mixing.gap};
    context_.begin("racing " + entry.name);
    const Laplacian laplacian = mixer_.laplacian_of(mixing);
    if (options_.method != Algorithm::gossip) entry.gamma = best_step(laplacian);
    MixingTrials trials(laplacian, options_.method,
                        {{&curvature_, 1}, options_.runs, context_.random(Stream::race)});
    // Gradient tracking sends two vectors along each link, in one round.
    const double vectors = options_.method == Algorithm::gradient_tracking ? 2 : 1;
    record_runs(trials, {1, 2 * vectors * count(mixing.weights)}, limits_, entry);
    if (race_.contenders.empty() && options_.max_iterations == 0)
      limits_.iterations = limit_after(entry);
    race_.contenders.push_back(std::move(entry));
  }

  const VerifyOptions& options_;
  const Curvature& curvature_;
  Context context_;
  Mixer mixer_;
  RunLimits limits_;
  Race race_{.runs = options_.runs};
};

}  // namespace

Race race_mixing_rules(const Network& network, const VerifyOptions& options) {
  const std::string_view method = to_string(options.method);
  if (options.problem != TestProblem::averaging) refuse("{} is raced on averaging only", method);
  if (options.loss > 0) refuse("`loss` is for WHADMM: {} would end at a wrong answer", method);
  if (options.method == Algorithm::gossip && options.curvature)
    refuse("gossip finds the plain mean, so it takes no `curvature`");
  VerifyOptions admm = options;
  admm.method = Algorithm::whadmm;
  admm.objectives = {Objective::iterations};
  admm.curvature = options.method == Algorithm::gossip ? Curvature(1, 1)
                                                       : options.curvature.value_or(Curvature());
  validate(*admm.curvature, network.node_count());
  Race race = MixingRace(NetworkData::of(network), options, *admm.curvature).run();

  Race rest = verify(network, admm);
  // The design, or the weights that were given, each at its last and best parameters.
  for (Contender& entry : rest.contenders) {
    const bool is_given = std::ranges::count(options.weights, entry.name, &Weighting::name) > 0;
    if (!is_given && std::ranges::count(words<Heuristic>(), entry.name) > 0) continue;
    if (options.weights.empty()) entry.name = "designed WHADMM";
    const Contender& last = race.contenders.back();
    if (last.name == entry.name && last.grouping == entry.grouping) race.contenders.pop_back();
    race.contenders.push_back(std::move(entry));
  }
  race.fastest = std::move(rest.fastest);
  if (rest.status != Status::converged) race.status = rest.status;
  return race;
}

}  // namespace edgetune::detail
