#include "design/problem/descent.hpp"

#include "admm/adjoint.hpp"
#include "design/adam.hpp"
#include "design/hardening.hpp"
#include "design/problem/metric_factor.hpp"
#include "evaluate/comparison.hpp"
#include "evaluate/plan.hpp"
#include "network/weighting.hpp"

namespace edgetune::detail {
namespace {

/// Of a round's work, for a shape that only leads to a richer one, and again for weights alone.
constexpr double lesser_share = 0.2;
/// Two runs a step keep two threads busy, and many small steps beat a few exact ones.
constexpr int runs_per_step = 2;
/// Adam needs these to get going. A descent that can afford no more has the status `effort_limit`.
constexpr int fewest_steps = 20;
/// A round that gains less than this on the validation set has stalled.
constexpr double least_gain = 0.1;
constexpr double least_gain_of_budget = 0.01;  // Its score follows the logarithm of the error.
/// A descent that ends at this multiple of its start has gone astray, however the start was fitted.
constexpr double gone_astray = 2;
constexpr double runs_per_review = 100;  // Of the failures.
constexpr double first_rate = 0.2;
constexpr double rate_decay = 0.6;    // From one round to the next.
constexpr double weight_share = 0.5;  // Of the rate, for the weights and theta,
constexpr double common_share = 0.3;  // and for gamma, which moves all penalties at once.
constexpr double negligible_gradient = 0.05;
/// A run weighs this power of its count; 1 would suit the mean.
constexpr double usual_emphasis = 1.5;
constexpr double worst_case_emphasis = 3;
/// Runs go on below the tolerance, so that no slow mode hides there.
constexpr double overshoot = 0.1;

/// What one run shows.
struct Slope {
  /// Only the direction of the gradient counts.
  void add_to(Vector& total, double weight) const {
    const double length = norm(gradient);
    if (is_positive(length)) add_scaled(1, scaled(gradient, weight / length), total.data());
  }

  Vector gradient;
  double iterations;
  double distance;  ///< From the solution, at the end.
};

class PenaltySearch final : public Refinable {
 public:
  PenaltySearch(ProblemSubject& subject, const Study& study, const PenaltySpace& space,
                const Instances& training, RunLimits run, Random random, Measured& best,
                Measurement& fewest, Hardening* hardening)
      : subject_(subject),
        study_(study),
        context_(subject.context),
        sharing_(subject.sharing),
        space_(space),
        training_(training),
        run_(run),
        random_(random),
        losses_(random),
        best_(best),
        fewest_(fewest),
        hardening_(hardening),
        now_{space.shaped(sharing_, best.penalties), best.parameters} {
    if (space.shape == Metric::scalar) return;
    for (const int size : now_.penalties.metric_sizes(sharing_))
      factors_.emplace_back(now_.penalties.metric(count(factors_)), size, space.shape_for(size));
    update_metrics();
  }

 private:
  /// By each log weight, by the metrics' steps, by log gamma, and by the log odds of theta.
  Vector gradient(int step) override {
    std::vector<int> chosen(runs_per_step);
    for (int& instance : chosen) instance = random_.below(count(training_));
    const std::vector<Slope> intact = slopes_on(chosen, step, [&](int) { return now_.weights(); });
    if (intact.empty()) return {};
    for (const Slope& slope : intact) {
      if (is_positive(slope.distance))
        usual_distance_ += (slope.distance - usual_distance_) / ++distances_;
    }
    Vector total(intact[0].gradient.size());
    for (const Slope& slope : intact) slope.add_to(total, weight_of(slope));
    if (hardening_ == nullptr) return total;

    std::vector<int> drawn(runs_per_step);
    std::ranges::generate(drawn, [&] { return hardening_->draw(random_); });
    const std::vector<Slope> failed = slopes_on(chosen, step, [&](int run) {
      return hardening_->after_failure(drawn[run], now_.weights());
    });
    for (int run = 0; run < count(failed); ++run) {
      const double share =
          hardening_->weigh(drawn[run], failed[run].iterations / intact[run].iterations);
      failed[run].add_to(total, share * weight_of(intact[run]));
    }
    return total;
  }

  /// One for each of those instances, or none where a run fails.
  std::vector<Slope> slopes_on(const std::vector<int>& chosen, int step,
                               FunctionRef<Vector(int run)> weights_of) const {
    const Losses losses(study_.goal.loss, sharing_.groups, losses_.branch(step));
    // What a budget leaves undone is part of the next warm start, so every other run goes on.
    RunLimits run_limits = run_;
    if (step % 2 == 1 && training_[0]->origin) run_limits.budget *= 2;
    std::vector<Slope> slopes(chosen.size());
    std::atomic<bool> has_failed = false;
    for_each_run(context_, count(chosen), Whadmm::work(sharing_, now_.penalties, *training_[0]),
                 training_[0]->is_reentrant, [&](int run) {
                   Candidate own = now_;
                   own.penalties.weights = weights_of(run);
                   Method method = subject_.method(own, study_.goal, Stream::training);
                   method.losses = losses.branch(run);
                   try {
                     slopes[run] = slope_of(
                         differentiate_run(method, *training_[chosen[run]], run_limits, context_),
                         chosen[run]);
                   } catch (const FailedStep&) {
                     has_failed = true;
                   }
                 });
    return has_failed ? std::vector<Slope>() : slopes;
  }

  Slope slope_of(const PenaltyGradient& found, int instance) const {
    constexpr double farthest_extrapolation = 3;
    context_.iterations += std::int64_t{2} * found.iterations;
    const double share_done = std::log(std::min(found.error, 0.5)) / std::log(run_.tolerance);
    return {flattened(found),
            run_.budget > 0
                ? budget_score(run_.budget, found.error)
                : found.iterations / std::clamp(share_done, 1 / farthest_extrapolation, 1.0),
            found.error * std::sqrt(size_among(training_, instance))};
  }

  double weight_of(const Slope& slope) const {
    if (run_.budget > 0) return is_positive(slope.distance) ? slope.distance / usual_distance_ : 0;
    return std::pow(slope.iterations / run_.iterations,
                    study_.goal.worst_case ? worst_case_emphasis : usual_emphasis);
  }

  Vector flattened(const PenaltyGradient& found) const {
    Vector flat = found.by_log_weight;
    if (space_.symmetric) tie_members(sharing_.groups, flat);
    for (int j = 0; j < count(factors_); ++j)
      factors_[j].append_gradient(found.by_metric[j], flat, context_);
    const double theta = now_.parameters.theta;
    flat.push_back(sum(found.by_log_weight));
    flat.push_back(study_.goal.theta ? 0 : found.by_theta * theta * (1 - theta));
    return flat;
  }

  void move(const Vector& direction, double rate) override {
    Vector& weights = now_.penalties.weights;
    for (int k = 0; k < count(weights); ++k)
      weights[k] *= std::exp(-weight_share * rate * direction[k]);
    ConstSpan rest = ConstSpan(direction).subspan(weights.size());
    for (MetricFactor& factor : factors_) rest = factor.move(rest, rate, context_);
    update_metrics();
    auto& [gamma, theta] = now_.parameters;
    gamma *= std::exp(-rate * common_share * rest[0]);
    if (!study_.goal.theta)
      theta = from_log_odds(std::clamp(log_odds(theta) - weight_share * rate * rest[1],
                                       log_odds(lowest_theta), log_odds(highest_theta)));
  }

  void update_metrics() {
    now_.penalties.metrics.clear();
    for (const MetricFactor& factor : factors_)
      now_.penalties.metrics.push_back(factor.metric(context_));
  }

  /// The user's few instances cannot tell near counts apart, and a later point has met more of the
  /// hard made-up ones. So it is kept unless it is clearly behind the best.
  void keep_if_better() override {
    Measurement found = validate(study_, now_, best_.score());
    if (!is_worth_keeping(found)) return;
    best_ = {now_, std::move(found)};
    to_usual_units(sharing_, best_);
  }

  bool is_worth_keeping(const Measurement& found) {
    if (hardening_ != nullptr) {
      const double score = hardening_->review(now_);
      fewest_.score = std::min(fewest_.score, score);
      return score == fewest_.score;
    }
    if (found.score < fewest_.score) fewest_ = found;
    const Comparison lead = compare(fewest_, found);
    return lead.finding != Finding::faster && lead.gain <= 1 + least_gain;
  }

  ProblemSubject& subject_;
  const Study& study_;
  Context& context_;
  const Sharing& sharing_;
  const PenaltySpace& space_;
  const Instances& training_;
  RunLimits run_;
  Random random_;
  const Random losses_;
  Measured& best_;
  Measurement& fewest_;        ///< The best on the validation set, of any point so far.
  Hardening* hardening_;       ///< With it, `fewest_` has only its score.
  double usual_distance_ = 0;  ///< The mean of so many.
  int distances_ = 0;
  Candidate now_;
  std::vector<MetricFactor> factors_;
};

constexpr double set_up_iterations = 25;  // What a run's factors cost.

/// Forwards and backwards.
double iteration_work(const Sharing& sharing, const Instance& instance, const PenaltySpace& space) {
  double work = Whadmm::work(sharing, {}, instance);
  for (int k = 0; k < sharing.incidence_count(); ++k) {
    if (space.shape_for(sharing.size_of(k)) >= Metric::matrix)
      work += 2 * square(sharing.size_of(k));
  }
  return 2.5 * work;
}

/// Made-up instances can take far longer than the user's, so a few of them show a step's cost.
double training_iterations(const ProblemSubject& subject, const Instances& training,
                           const Study& study, const Candidate& best, RunLimits run) {
  Instances sample;
  for (const int k : spread_over(count(training), std::min(count(training), 4)))
    sample.push_back(training[k]);
  InstanceTrials trials(subject.method(best, study.goal, Stream::training), sample,
                        subject.context);
  return measure(trials, best.parameters, {study.limits.tolerance, run.iterations, 0, run.budget})
      .mean();
}

/// The longest run that a round differentiates. The early part of a slow run already shows which
/// way to go, so runs get shorter before steps get too few. Their records must fit in memory too.
int horizon(const Plan& plan, const Sharing& sharing, int round, double iterations,
            double affordable_iterations) {
  const double record_bytes = sizeof(double) * (3.0 * sharing.entry_count() + sharing.copy_count());
  const double by_work =
      std::max(100.0, affordable_iterations / (runs_per_step * 2 * fewest_steps));
  const double wanted = std::min({15 * iterations + 5, 400.0 * (1 << std::min(round, 2)), by_work});
  return affordable(plan.recorded_bytes, record_bytes, 10, std::max(10, static_cast<int>(wanted)));
}

}  // namespace

void to_usual_units(const Sharing& sharing, Candidate& candidate) {
  auto& [weights, metrics, by_member] = candidate.penalties;
  const std::vector<int> sizes = candidate.penalties.metric_sizes(sharing);
  Vector logs;
  const auto take_unit = [&] {
    const double unit = logs.empty() ? 1 : std::exp(mean(std::exchange(logs, {})));
    candidate.parameters.gamma *= unit;
    return unit;
  };
  for (const double weight : weights) logs.push_back(std::log(weight));
  weights = scaled(weights, 1 / take_unit());
  for (int j = 0; j < count(metrics); ++j) {
    for (int c = 0; c < sizes[j]; ++c)
      logs.push_back(std::log(diagonal_entry(metrics[j], sizes[j], c)));
  }
  const double unit = take_unit();
  for (int j = 0; j < count(metrics); ++j)
    metrics[j] = scaled(metrics[j].empty() ? Vector(sizes[j], 1) : metrics[j], 1 / unit);
}

/// Each round restarts Adam from the best point, at a lower rate and with longer runs.
bool descend(ProblemSubject& subject, const Study& study, const PenaltySpace& space,
             const std::deque<Rival>& rivals, Measured& best) {
  Context& context = subject.context;
  const Plan plan(context);
  if (plan.descent_rounds == 0) return false;
  const double share =
      (space.is_wanted ? 1 : lesser_share) * (space.shape == Metric::scalar ? lesser_share : 1);
  Instances training = subject.training(best, study.goal);
  const double budget =
      share * plan.descent_round_work / iteration_work(subject.sharing, *training[0], space);
  const int most_rounds = space.is_wanted ? plan.descent_rounds : 1;
  const RunLimits& limits = study.limits;
  const Measured start = best;
  Measurement fewest = best.measurement;
  std::optional<Hardening> hardening;
  if (space.outages != nullptr) {
    const double iterations = std::min(budget / 2, runs_per_review * best.score());
    hardening.emplace(*space.outages, Hardening::Checks{study.validation, limits, iterations},
                      rivals);
    fewest = {.score = hardening->review(best)};
  }
  int steps = 0;
  for (int round = 0; round < most_rounds; ++round) {
    if (round > 0) training = subject.training(best, study.goal);
    const RunLimits run{limits.lookahead > 0 ? limits.lookahead : overshoot * limits.tolerance,
                        horizon(plan, subject.sharing, round, fewest.score, budget), 0,
                        limits.budget};
    steps = affordable(budget,
                       runs_per_step * (training_iterations(subject, training, study, best, run) +
                                        set_up_iterations),
                       fewest_steps, plan.descent_steps);
    // The start may be fitted to the validation set, which makes it no fair measure. So a descent
    // that can afford all its steps holds its points to each other alone.
    if (round == 0 && steps == plan.descent_steps && space.is_wanted && !hardening &&
        limits.budget == 0)
      fewest = {};
    const double before = fewest.score;
    PenaltySearch search(
        subject, study, space, training, run,
        context.random(Stream::batches).branch(static_cast<int>(space.shape)).branch(round), best,
        fewest, hardening ? &*hardening : nullptr);
    descend_by_adam(search,
                    {steps, first_rate * std::pow(rate_decay, std::min(round, 2)),
                     hardening ? std::clamp(steps / 40, 2, 6) : std::clamp(steps / 100, 1, 3),
                     negligible_gradient},
                    context);
    if (!(fewest.score < (1 - (limits.budget > 0 ? least_gain_of_budget : least_gain)) * before))
      break;
  }
  if (best.score() > gone_astray * start.score()) best = start;
  return steps > fewest_steps;
}

}  // namespace edgetune::detail
