#include "design/network/refinement.hpp"

#include <algorithm>

#include "design/network/refinement_plan.hpp"
#include "evaluate/worst_case.hpp"

namespace edgetune::detail {
namespace {

constexpr double common_share = 0.1;  // Of the rate, for the scale that all penalties share.
constexpr int pool_size = 8;
constexpr double pool_sharpness = 20;  // A case weighs this power of its count.
constexpr double pool_memory = 0.6;    // Of that count, from one step to the next.

template <class Row>
class Refinement final : public Refinable {
 public:
  Refinement(const DesignSpace& space, const Conditions& conditions, const RefinementPlan& plan,
             Measured& best)
      : space_(space),
        context_(space.topology.context),
        conditions_(conditions),
        plan_(plan),
        far_(far_milestone(conditions, plan)),
        horizon_(horizon_for(far_.error, conditions.tolerance, best.score())),
        best_(best),
        penalties_(scaled(best.weights(), best.parameters.gamma)),
        log_odds_(log_odds(best.parameters.theta)),
        laplacian_(space.topology, penalties_),
        adjoints_(plan.shares,
                  AveragingAdjoint<Row>(laplacian_, {{conditions.tolerance, 1}, far_}, horizon_)),
        cases_{conditions.curvature} {
    if (conditions.worst_case) {
      cases_ = known_cases(laplacian_, conditions.curvature);
      cases_.resize(pool_size, conditions.curvature);
    }
    case_iterations_.assign(cases_.size(), best.score());
    best_score_ = validate().score;
  }

 private:
  double theta() const { return conditions_.theta.value_or(from_log_odds(log_odds_)); }

  /// By each log penalty, by their common scale, and by the log odds of theta.
  Vector gradient(int step) override {
    const AveragingDraws batch{cases_, plan_.batch / count(cases_),
                               context_.random(Stream::training).branch(step)};
    const std::vector<LossGradient> runs =
        conditions_.loss.any() ? lossy_gradients(batch) : gradients(batch);
    for (int c = 0; conditions_.worst_case && c < count(cases_); ++c) {
      case_iterations_[c] = std::lerp(runs[c].iterations, case_iterations_[c], pool_memory);
    }
    const double largest = std::ranges::max(case_iterations_);
    Vector total(penalties_.size());
    double by_theta = 0;
    for (int run = 0; run < count(runs); ++run) {
      const double weight =
          std::pow(case_iterations_[run / batch.per_case] / largest, pool_sharpness);
      for (int k = 0; k < count(total); ++k)
        total[k] += weight * penalties_[k] * runs[run].by_penalty[k];
      by_theta += weight * runs[run].by_theta;
    }
    space_.constrain(total);
    total.push_back(sum(total));
    total.push_back(by_theta * theta() * (1 - theta()));
    return total;
  }

  std::vector<LossGradient> for_each_run(int size,
                                         FunctionRef<LossGradient(int share, int run)> task) const {
    std::vector<LossGradient> runs(size);
    context_.parallel_for(plan_.shares, [&](int share) {
      for (int run = share; run < size; run += plan_.shares) runs[run] = task(share, run);
    });
    return runs;
  }

  std::vector<LossGradient> gradients(const AveragingDraws& batch) {
    return for_each_run(batch.size(), [&](int share, int run) {
      return adjoints_[share].differentiate(batch.draw(space_.topology, run, Row::width), theta());
    });
  }

  /// The general adjoint's loss covers the later half of a run, which is to straddle the tolerance.
  std::vector<LossGradient> lossy_gradients(const AveragingDraws& batch) const {
    const auto trials = general_trials(space_, penalties_, batch, conditions_.loss);
    trials->set_parameters(1, theta());
    const double end = std::sqrt(conditions_.tolerance * far_.error);
    return for_each_run(batch.size(), [&](int /*share*/, int run) {
      PenaltyGradient found = trials->differentiate(run, {end, horizon_});
      for (int k = 0; k < count(penalties_); ++k) found.by_log_weight[k] /= penalties_[k];
      return LossGradient{
          found.loss, std::move(found.by_log_weight), found.by_theta,
          projected_iterations(found.iterations, found.error, conditions_.tolerance)};
    });
  }

  void move(const Vector& direction, double rate) override {
    const int size = count(penalties_);
    for (int k = 0; k < size; ++k) {
      penalties_[k] *= std::exp(-rate * (direction[k] + common_share * direction[size]));
    }
    if (!plan_.is_short())
      log_odds_ = std::min(log_odds_ - rate * direction[size + 1], log_odds(highest_theta));
    space_.raise_idle_weights(penalties_);
    laplacian_.set_weights(penalties_);
  }

  Measurement validate() {
    if (conditions_.worst_case) return {.score = renew_pool()};
    const AveragingDraws unseen{cases_, plan_.validation_runs, context_.random(Stream::validation)};
    return measure(*averaging_trials(space_, penalties_, unseen, conditions_.loss), {1, theta()},
                   {conditions_.tolerance, horizon_, far_.error});
  }

  /// A new worst case takes the place of the easiest, but the two ends of the range stay. Returns
  /// its count.
  double renew_pool() {
    const Candidate now{{penalties_}, {1, theta()}};
    const WorstCase worst = find_worst_case(space_, conditions_, now, best_.score(),
                                            Stream::validation, std::span(cases_).subspan(2));
    if (std::ranges::count(cases_, worst.curvature) == 0) {
      const auto easiest = std::min_element(case_iterations_.begin() + 2, case_iterations_.end());
      cases_[easiest - case_iterations_.begin()] = worst.curvature;
      *easiest = std::ranges::max(case_iterations_);
    }
    return worst.iterations;
  }

  void keep_if_better() override {
    Measurement found = validate();
    if (!(found.score < best_score_)) return;
    best_score_ = found.score;
    best_ = {{{space_.project(penalties_)}, {sum(penalties_) / space_.topology.nodes, theta()}},
             std::move(found)};
  }

  const DesignSpace& space_;
  Context& context_;
  const Conditions& conditions_;
  RefinementPlan plan_;
  Milestone far_;
  int horizon_;
  Measured& best_;
  Vector penalties_;
  double log_odds_;
  Laplacian laplacian_;
  std::vector<AveragingAdjoint<Row>> adjoints_;
  std::vector<Curvature> cases_;
  Vector case_iterations_;  ///< For each case.
  double best_score_ = infinity;
};

}  // namespace

double refined_share(const DesignSpace& space, const Conditions& conditions, double iterations) {
  const RefinementPlan plan = plan_refinement(space.topology, conditions.iteration_cost(),
                                              iterations, conditions.worst_case ? pool_size : 0);
  return plan.steps == 0 ? 1 : plan.is_short() ? 0.7 : 0.55;
}

bool refine(const DesignSpace& space, const Conditions& conditions, Measured& best) {
  const RefinementPlan plan = plan_refinement(space.topology, conditions.iteration_cost(),
                                              best.score(), conditions.worst_case ? pool_size : 0);
  if (plan.steps == 0) return false;
  space.topology.context.begin("refining the weights");
  const auto descend = [&](Refinable&& point) {
    descend_by_adam(point, adam_plan(plan, conditions.worst_case), space.topology.context);
  };
  const double last_error = far_milestone(conditions, plan).error;
  if (last_error < least_single_error(best.parameters.theta, best.score() * std::log(last_error) /
                                                                 std::log(conditions.tolerance))) {
    descend(Refinement<PreciseRow>(space, conditions, plan, best));
  } else if (is_bound_by_memory(space.topology)) {
    descend(Refinement<CountingRow>(space, conditions, plan, best));
  } else {
    descend(Refinement<TrainingRow>(space, conditions, plan, best));
  }
  return plan.is_full();
}

}  // namespace edgetune::detail
