#include "verify/mixing_race.hpp"

#include <algorithm>

#include "design/mixing/mixer.hpp"
#include "evaluate/mixing_study.hpp"
#include "network/weighting.hpp"
#include "verify/race.hpp"

namespace edgetune::detail {
namespace {

void enter_matrix(const Mixing& mixing, std::string name, Kind kind, Algorithm method,
                  RaceOnGroups& on_groups) {
  Measured candidate{
      {.penalties = {Mixer::pair_weights(mixing)}, .kind = kind, .name = std::move(name)}};
  if (method != Algorithm::gossip) tune(on_groups.study_for(Tuning::plain), candidate);
  Contender& entry = on_groups.enter(candidate, Tuning::plain);
  entry.gap = mixing.gap;
  entry.theta = not_a_number;
  if (method == Algorithm::gossip) entry.gamma = entry.published_gamma = not_a_number;
}

/// Notes in the race's status where its time limit ran out. An interruption ends the race.
void search_within_limit(Context& context, const VerifyOptions& options, Race& race,
                         FunctionRef<void()> search) {
  context.allow_until(context.elapsed() + options.time_limit);
  try {
    search();
  } catch (const Cancelled&) {
    race.status = Status::time_limit;
  }
  if (context.interrupted()) throw Cancelled();
  context.allow_until(infinity);
}

/// A lazy matrix has half the gap, but may allow a much longer step.
Race race_matrices(const NetworkData& network, const VerifyOptions& options,
                   const Curvature& curvature) {
  Context context(options.control, options.effort);
  Mixer mixer(network, context);
  const auto study = [&](const Goal& goal) {
    return mixing_study(mixer.topology(), options.method, {goal, curvature}, options.runs);
  };
  Race race{.runs = options.runs};
  RaceOnGroups on_groups(study, options, to_string(options.method), nullptr,
                         Pace::of_first_contender, race);
  for (const Rule rule : {Rule::metropolis, Rule::max_degree, Rule::best_constant, Rule::stochastic,
                          Rule::fastest, Rule::any_sign}) {
    SpectralDesign found;
    search_within_limit(context, options, race, [&] { mixer.search({rule}, found); });
    const std::string name(to_string(rule));
    enter_matrix(mixer.matrix({rule}, found), name, kind_of(rule), options.method, on_groups);
    const bool has_lazy_twin = rule == Rule::metropolis || rule == Rule::fastest;
    if (has_lazy_twin && options.method != Algorithm::gossip)
      enter_matrix(mixer.matrix({rule, true}, found), name + " (lazy)", kind_of(rule),
                   options.method, on_groups);
  }
  for (Mixing own : options.mixings) {
    own.gap = mixer.gap_of(own);
    enter_matrix(own, own.name.empty() ? "chosen" : own.name, Kind::given, options.method,
                 on_groups);
  }
  return race;
}

}  // namespace

Race race_mixing_rules(const Network& network, const VerifyOptions& options) {
  const std::string_view method = to_string(options.method);
  if (options.problem != TestProblem::averaging) refuse("{} is raced on averaging only", method);
  if (goal_of(options).loss.any())
    refuse("`loss` is for WHADMM: {} would end at a wrong answer", method);
  if (options.method == Algorithm::gossip && options.curvature)
    refuse("gossip finds the plain mean, so it takes no `curvature`");
  VerifyOptions admm = options;
  admm.method = Algorithm::whadmm;
  admm.mixings.clear();
  admm.objectives = {Objective::iterations};
  admm.curvature = options.method == Algorithm::gossip ? Curvature(1, 1)
                                                       : options.curvature.value_or(Curvature());
  validate(*admm.curvature, network.node_count());
  Race race = race_matrices(NetworkData::of(network), options, *admm.curvature);

  Race rest = race_weights(network, admm);
  // The design, or the weights that were given, each at its last and best parameters.
  for (Contender& entry : rest.contenders) {
    const bool is_given = std::ranges::count(options.weights, entry.name, &Weighting::name) > 0;
    if (!is_given && entry.kind != Kind::design) continue;
    if (options.weights.empty()) entry.name = "designed WHADMM";
    const Contender& last = race.contenders.back();
    if (last.name == entry.name && last.grouping == entry.grouping) race.contenders.pop_back();
    race.contenders.push_back(std::move(entry));
  }
  race.fastest = std::move(rest.fastest);
  race.critical_links = std::move(rest.critical_links);
  if (rest.status != Status::converged) race.status = rest.status;
  return race;
}

}  // namespace edgetune::detail
