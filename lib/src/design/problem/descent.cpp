#include "design/problem/descent.hpp"

#include "admm/adjoint.hpp"
#include "design/adam.hpp"
#include "design/problem/metric_factor.hpp"
#include "network/weighting.hpp"
#include "support/budget.hpp"

namespace edgetune::detail {
namespace {

/// The work of one round of descent, for each shape of metric. Weights alone gain the least.
constexpr std::array round_budgets{1.5e9, 8e9, 7e9};
/// Two runs a step keep two threads busy, and many small steps beat a few exact ones.
constexpr int runs_per_step = 2;
/// Adam needs these to get going. A descent that can afford no more has the status `effort_limit`.
constexpr int fewest_steps = 20;
int descent_steps(const Context& context, double budget, double step_work) {
  return affordable(budget, step_work, fewest_steps, by_effort(context, 100, 1000, 3000));
}

/// A problem that needs more iterations than this has more to gain, and its runs are long.
constexpr double slow_count = 700;

/// Each round restarts Adam from the best point, at a lower rate and with longer runs. Another
/// follows while the last one gained a tenth, and the metric that was asked for gets at least two.
bool wants_round(const Context& context, int round, double count, double count_before,
                 bool is_last_metric) {
  const int least = is_last_metric ? by_effort(context, 1, 2, 3) : 1;
  const int most = by_effort(context, 1, 3, 5) + (count > slow_count ? 1 : 0);
  return round < least || (round < most && count < 0.9 * count_before);
}
double round_budget(const Context& context, int metric, int round, double count) {
  return by_effort(context, 0.1, 1.0, 5.0) * round_budgets[metric] *
         (round >= 2 && count > slow_count ? 3 : 1);
}

/// The longest run that a round differentiates. The early part of a slow run already shows which
/// way to go, so runs get shorter before steps get too few. Their memory must fit too.
int horizon(int round, double count, double affordable_iterations, double bytes_per_iteration) {
  const double by_work =
      std::max(100.0, affordable_iterations / (runs_per_step * 2 * fewest_steps));
  const double wanted = std::min({15 * count + 5, 400.0 * (1 << std::min(round, 2)), by_work});
  return affordable(1e9, bytes_per_iteration, 10, std::max(10, static_cast<int>(wanted)));
}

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

class PenaltySearch final : public Refinable {
 public:
  PenaltySearch(Study& study, const Sharing& sharing, const Freedom& freedom, RunLimits run,
                Random random, Setting& best)
      : study_(study),
        context_(study.context),
        sharing_(sharing),
        freedom_(freedom),
        run_(run),
        random_(random),
        best_(best),
        now_(best) {
    const int metrics = freedom.shape == Metric::scalar ? 0 : sharing.groups.size();
    for (int j = 0; j < metrics; ++j) {
      factors_.emplace_back(best.penalties.metric(j), sharing.dimension(j),
                            freedom.shape_for(sharing.dimension(j)));
    }
    update_metrics();
  }

 private:
  /// By each log weight, by the metrics' steps, by log gamma, and by the log odds of theta.
  Vector gradient(int step) override {
    const Instances& training = study_.training();
    const Losses losses{study_.goal.loss, random_.branch(step)};
    const int batch = runs_per_step;
    std::vector<int> chosen(batch);
    for (int& instance : chosen) instance = random_.below(count(training));
    std::vector<Vector> parts(batch);
    std::atomic<int> iterations = 0;
    std::atomic<bool> has_failed = false;
    for_each_run(context_, batch, Whadmm::work(sharing_, now_.penalties, *training[0]),
                 training[0]->is_reentrant, [&](int run) {
                   const Method method{sharing_,
                                       now_.penalties,
                                       now_.parameters.gamma,
                                       now_.parameters.theta,
                                       losses.branch(run),
                                       study_.goal.tolerances};
                   try {
                     const auto found =
                         differentiate_run(method, *training[chosen[run]], run_, context_);
                     iterations += 2 * found.iterations;
                     parts[run] = weighted(found);
                   } catch (const FailedStep&) {
                     has_failed = true;
                   }
                 });
    study_.iterations += iterations;
    if (has_failed) return {};
    Vector total(parts[0].size());
    for (const Vector& part : parts) {
      add_scaled(1, part, total.data());
    }
    return total;
  }

  Vector weighted(const PenaltyGradient& found) const {
    constexpr double farthest_extrapolation = 3;
    const double share_done = std::log(std::min(found.error, 0.5)) / std::log(run_.tolerance);
    const double projected =
        found.iterations / std::clamp(share_done, 1 / farthest_extrapolation, 1.0);
    Vector flat = flattened(found);
    const double emphasis = study_.goal.worst_case ? worst_case_emphasis : usual_emphasis;
    const double length = norm(flat);
    return is_positive(length)
               ? scaled(flat, std::pow(projected / run_.iterations, emphasis) / length)
               : Vector(flat.size());
  }

  Vector flattened(const PenaltyGradient& found) const {
    Vector flat = found.by_log_weight;
    if (freedom_.symmetric) tie_members(sharing_.groups, flat);
    for (int j = 0; j < count(factors_); ++j)
      factors_[j].append_gradient(found.by_metric[j], flat, context_);
    const double theta = now_.parameters.theta;
    flat.push_back(sum(found.by_log_weight));
    flat.push_back(freedom_.theta ? 0 : found.by_theta * theta * (1 - theta));
    return flat;
  }

  void move(const Vector& direction, double rate) override {
    Vector& weights = now_.penalties.weights;
    for (int k = 0; k < count(weights); ++k)
      weights[k] *= std::exp(-weight_share * rate * direction[k]);
    ConstSpan rest = ConstSpan(direction).subspan(weights.size());
    for (MetricFactor& factor : factors_) rest = factor.move(rest, rate, context_);
    update_metrics();
    auto& [gamma, theta, iterations] = now_.parameters;
    gamma *= std::exp(-rate * common_share * rest[0]);
    if (!freedom_.theta)
      theta = from_log_odds(std::clamp(log_odds(theta) - weight_share * rate * rest[1],
                                       log_odds(lowest_theta), log_odds(highest_theta)));
  }

  void update_metrics() {
    now_.penalties.metrics.clear();
    for (const MetricFactor& factor : factors_)
      now_.penalties.metrics.push_back(factor.metric(context_));
  }

  void keep_if_better() override {
    now_.parameters.iterations =
        validated_iterations(study_, sharing_, now_, best_.parameters.iterations);
    if (now_.parameters.iterations < best_.parameters.iterations)
      best_ = in_usual_units(sharing_, now_);
  }

  Study& study_;
  Context& context_;
  const Sharing& sharing_;
  const Freedom& freedom_;
  RunLimits run_;
  Random random_;
  Setting& best_;
  Setting now_;
  std::vector<MetricFactor> factors_;
};

constexpr double set_up_iterations = 25;  // What a run's factors cost.

/// Forwards and backwards.
double iteration_work(Study& study, const Sharing& sharing, const Freedom& freedom) {
  double work = Whadmm::work(sharing, {}, *study.training()[0]);
  for (const int group : sharing.group_of) {
    const int dimension = sharing.dimension(group);
    if (freedom.shape_for(dimension) == Metric::matrix) work += 2 * square(dimension);
  }
  return 2.5 * work;
}

}  // namespace

double validated_iterations(Study& study, const Sharing& sharing, const Setting& setting,
                            double to_beat) {
  const int limit = static_cast<int>(std::min<double>(study.limits.iterations, 15 * to_beat + 20));
  const RunLimits limits{study.limits.tolerance, limit, study.limits.lookahead};
  const double count = study.run(sharing, setting, study.validation(), limits).smooth_iterations;
  if (!study.is_perturbed()) return count;
  // The copies may all be unlike the user's one instance, so it counts for as much as they do.
  return (count + study.run(sharing, setting, study.given(), limits).smooth_iterations) / 2;
}

bool descend(Study& study, const Sharing& sharing, const Freedom& freedom, Setting& best) {
  const int shape = static_cast<int>(freedom.shape);
  const double record_bytes = sizeof(double) * (2.0 * sharing.entry_count() + sharing.copy_count());
  int steps = 0;
  double before = infinity;
  for (int round = 0;
       wants_round(study.context, round, best.parameters.iterations, before, freedom.is_last);
       ++round) {
    before = best.parameters.iterations;
    const double budget =
        round_budget(study.context, shape, round, before) / iteration_work(study, sharing, freedom);
    const RunLimits run{
        study.limits.lookahead > 0 ? study.limits.lookahead : overshoot * study.limits.tolerance,
        horizon(round, before, budget, record_bytes)};
    steps = descent_steps(
        study.context, budget,
        runs_per_step * (std::min<double>(before, run.iterations) + set_up_iterations));
    PenaltySearch search(study, sharing, freedom, run,
                         study.context.random(Stream::batches).branch(shape).branch(round), best);
    descend_by_adam(search,
                    {steps, first_rate * std::pow(rate_decay, std::min(round, 2)),
                     std::clamp(steps / 100, 1, 3), negligible_gradient},
                    study.context);
  }
  return steps > fewest_steps;
}

}  // namespace edgetune::detail
