// Under a constraint the curvature is zero or infinite, and changes with the active set, so one
// step cannot match it. Each round moves the penalties a bounded way towards it. J is averaged over
// a whole run, so a penalty under which the run lingers at a limit is moved back. A round that is
// slower is undone, and the later steps are half as long.
//
// While the runs are far from arriving, their projected counts cannot judge a round. Then each is
// kept, and gamma also moves to where x and the multipliers have equally far to go. That frees the
// result from the first rho.
//
// A black box pays a call for each column of J. So at low effort it starts from penalties that have
// tuned themselves, which needs no J, and takes only the rounds that a budget of calls allows.
#include "design/problem/responses.hpp"
#include "design/problem/search.hpp"
#include "design/problem/starts.hpp"

namespace edgetune::detail {
namespace {

constexpr int most_rounds = 14;
constexpr int most_setbacks = 3;
constexpr int shortest_run = 8;
constexpr int samples_a_run = 4;
constexpr double reach = 3;  // The most by which one round changes a penalty.

/// Multiplies each metric by a power of the ratio of curvature to penalty that its members met.
void match(const Sharing& sharing, const Responses& responses, double power, Candidate& now,
           const Context& context) {
  Penalties& penalties = now.penalties;
  const std::vector<int> sizes = penalties.metric_sizes(sharing);
  std::vector<Vector> means(sizes.size());
  for (int k = 0; k < sharing.incidence_count(); ++k) {
    Vector& mean = means[penalties.owner_of(sharing, k)];
    mean.resize(responses.blocks[k].size());
    const int members = penalties.by_member ? 1 : count(sharing.groups[sharing.group_of[k]]);
    add_scaled(now.parameters.gamma * penalties.weights[k] / members, responses.blocks[k],
               mean.data());
  }
  const auto bounded = [&](double ratio) {
    return std::pow(std::clamp(ratio, 1 / reach, reach), power);
  };
  context.parallel_for(count(sizes), [&](int owner) {
    means[owner] =
        curvature_from(means[owner], penalties.metric(owner), sizes[owner], bounded, context);
  });
  penalties.metrics = std::move(means);
}

/// The penalties that have tuned themselves, unless the best so far are faster on that instance.
Candidate nearer_start(ProblemSubject& subject, const Goal& goal, const Penalties& tuned,
                       Candidate best, const Instances& one) {
  const auto count_of = [&](const Candidate& start, double limit) {
    const InstanceTrials trials(subject.method(start, goal, Stream::training), one,
                                subject.context);
    const double length = std::min<double>(limit, Plan(subject.context).matching_run);
    return project_to_tolerance(trials, 0, {goal.tolerance, static_cast<int>(length)})
        .smooth_iterations;
  };
  best.parameters.theta = goal.theta.value_or(usual_theta);
  const Candidate settled{tuned, {1, best.parameters.theta}};
  const double own = count_of(settled, infinity);
  return count_of(best, own + 2) < own ? best : settled;
}

/// Returns the count of the best round, which it leaves in `best`.
double match_in_rounds(ProblemSubject& subject, const Goal& goal, const PenaltySpace& space,
                       Candidate& best) {
  Instances instances = subject.matching(best, goal);
  const auto tuned = subject.self_tuned(space.shape, goal);
  if (tuned) {
    best = nearer_start(subject, goal, *tuned, best, {instances[0]});
    instances.resize(std::min(count(instances), Plan::frugal_instances));
  }
  const std::int64_t before = subject.context.iterations;
  const int longest_run = Plan(subject.context).matching_run;
  Probing probing{longest_run, tuned ? samples_a_run / 2 : samples_a_run,
                  space.shape == Metric::diagonal ? 0 : space.largest_matrix};
  Candidate now{space.shaped(subject.sharing, best.penalties),
                {best.parameters.gamma, goal.theta.value_or(usual_theta)}};
  Responses at_best{.iterations = infinity};
  double power = 1;
  for (int round = 0, setbacks = 0; round < most_rounds && setbacks < most_setbacks; ++round) {
    subject.context.advance(static_cast<double>(round) / most_rounds);
    const std::int64_t spent = subject.context.iterations - before;
    if (tuned && spent * (round + 1) > round * Plan::matching_calls) break;
    const Responses responses =
        measure_responses(subject, subject.method(now, goal, Stream::training), instances, probing);
    const bool is_better = responses.iterations < at_best.iterations;
    if (is_better) std::tie(best, at_best) = std::tie(now, responses);
    if (at_best.iterations == infinity) break;
    if (at_best.iterations > 2 * longest_run && responses.iterations < infinity) {
      match(subject.sharing, responses, 1, now, subject.context);
      now.parameters.gamma *= std::clamp(std::exp(responses.imbalance), 1 / reach, reach);
      continue;
    }
    setbacks = is_better ? 0 : setbacks + 1;
    power /= is_better ? 1 : 2;
    now = best;
    probing.length =
        static_cast<int>(std::clamp<double>(at_best.iterations, shortest_run, longest_run));
    match(subject.sharing, at_best, power, now, subject.context);
  }
  return at_best.iterations;
}

/// A short tuning moves only gamma.
void relax_further(const Study& study, Measured& candidate) {
  candidate.measurement = validate(study, candidate);
  for (const double theta : {0.85, 0.95}) {
    Measured other = candidate;
    other.parameters.theta = theta;
    other.measurement = validate(study.giving_up_at(candidate.score() + 1), other);
    if (other.score() >= candidate.score()) return;
    candidate = std::move(other);
  }
}

bool match_from(const ProblemSearch& search, Metric shape, const Measured& best,
                Measured& candidate) {
  ProblemSubject& subject = search.subject;
  const PenaltySpace space = search.space(shape);
  if (!search.is_own_shape(shape) || (!space.is_wanted && subject.context.effort() == Effort::low))
    return false;
  subject.context.begin(fmt::format("matching a {} metric", to_string(shape)));
  candidate = {{best.penalties, best.parameters}};
  double iterations = match_in_rounds(subject, search.study.goal, space, candidate);
  if (iterations == infinity) return false;
  if (subject.self_tuned(shape, search.study.goal) && !search.study.goal.theta &&
      iterations < Plan(subject.context).matching_run) {
    relax_further(search.study, candidate);
    iterations *= 1.5;  // That took a third of the tuning's runs.
  }
  search.tune_start(candidate, iterations, best);
  to_usual_units(subject.sharing, candidate);
  return true;
}

}  // namespace

Start matched_start(const ProblemSearch& search, Metric shape) {
  return {shape, std::bind_front(match_from, std::cref(search), shape)};
}

}  // namespace edgetune::detail
