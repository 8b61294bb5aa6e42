#include "design/network/refinement.hpp"

#include <algorithm>
#include <deque>

#include "design/hardening.hpp"
#include "design/network/floor_choice.hpp"
#include "design/network/refinement_plan.hpp"
#include "evaluate/worst_case.hpp"

namespace edgetune::detail {
namespace {

constexpr double common_share = 0.1;   // Of the rate, for the scale that all penalties share.
constexpr double pool_sharpness = 20;  // A case weighs this power of its count.
constexpr double pool_memory = 0.6;    // Of that count, from one step to the next.

using Runs = std::vector<LossGradient>;

double mean_iterations(const Runs& runs) {
  double total = 0;
  for (const LossGradient& run : runs) total += run.iterations;
  return total / count(runs);
}

/// What one thread needs to differentiate a run without losses.
template <class Row>
struct Runner {
  Runner(const Topology& topology, const Vector& penalties, std::vector<Milestone> milestones,
         int horizon)
      : laplacian(topology, penalties), adjoint(laplacian, std::move(milestones), horizon) {}

  Laplacian laplacian;
  AveragingAdjoint<Row> adjoint;
};

template <class Row>
class Refinement final : public Refinable {
 public:
  Refinement(NetworkSubject& subject, const std::deque<Rival>& rivals, const RefinementPlan& plan,
             Measured& best)
      : space_(subject.space),
        context_(space_.topology.context),
        conditions_(subject.conditions),
        reserve_(subject.reserve()),
        plan_(plan),
        far_(far_milestone(conditions_, plan)),
        horizon_(static_cast<int>(
            conditions_.run_length(horizon_for(far_.error, conditions_.tolerance, best.score())))),
        best_(best),
        iterations_(best.score()),
        penalties_(scaled(best.weights(), best.parameters.gamma)),
        log_odds_(log_odds(best.parameters.theta)),
        cases_{conditions_.curvature} {
    std::vector<Milestone> milestones{{conditions_.last_error(), 1}};
    if (conditions_.budget == 0) milestones.push_back(far_);
    for (int share = 0; share < plan.shares; ++share)
      runners_.emplace_back(space_.topology, penalties_, milestones, horizon_);
    if (conditions_.worst_case) {
      cases_ = known_cases(runners_[0].laplacian, conditions_.curvature);
      cases_.resize(pool_size, conditions_.curvature);
    }
    case_iterations_.assign(cases_.size(), best.score());
    if (space_.redundant && subject.outages().spare.size() > 0) {
      hardening_.emplace(
          subject.outages(),
          Hardening::Checks{unseen(conditions_.loss), limits(), plan_.review_runs() * iterations_},
          rivals);
    }
    keep_reserve();
    keep_if_better();
  }

 private:
  double theta() const { return conditions_.theta.value_or(from_log_odds(log_odds_)); }

  /// By each log penalty, by their common scale, and by the log odds of theta.
  Vector gradient(int step) override {
    const AveragingDraws batch{cases_, plan_.batch / count(cases_),
                               context_.random(Stream::training).branch(step)};
    Vector total(penalties_.size() + 2);
    const auto usual = differentiate(batch, conditions_.loss, [&](int) { return penalties_; });
    add_usual_runs(usual, batch.per_case, total);
    if (conditions_.loss.any()) add_runs_without_loss(batch, usual, total);
    if (hardening_)
      add_failures(batch, usual, context_.random(Stream::failures).branch(step), total);
    const Span by_log_penalty = Span(total).first(penalties_.size());
    space_.constrain(by_log_penalty);
    total[penalties_.size()] = sum(by_log_penalty);
    return total;
  }

  void add(double weight, const LossGradient& run, Vector& total) const {
    add_scaled(weight, run.by_penalty, total.data());
    total.back() += weight * run.by_theta * theta() * (1 - theta());
  }

  void add_usual_runs(const Runs& runs, int per_case, Vector& total) {
    for (int c = 0; conditions_.worst_case && c < count(cases_); ++c)
      case_iterations_[c] = std::lerp(runs[c].iterations, case_iterations_[c], pool_memory);
    const double largest = std::ranges::max(case_iterations_);
    for (int run = 0; run < count(runs); ++run)
      add(std::pow(case_iterations_[run / per_case] / largest, pool_sharpness), runs[run], total);
  }

  /// They weigh nothing while they are clearly the faster.
  void add_runs_without_loss(const AveragingDraws& batch, const Runs& lossy, Vector& total) {
    constexpr double most_weight = 2;
    const Runs runs = differentiate(batch, {}, [&](int) { return penalties_; });
    lossless_share_ =
        std::lerp(mean_iterations(runs) / mean_iterations(lossy), lossless_share_, pool_memory);
    const double weight = std::min(std::pow(lossless_share_, pool_sharpness), most_weight);
    for (const LossGradient& run : runs) add(weight, run, total);
  }

  void add_failures(const AveragingDraws& batch, const Runs& intact, Random random, Vector& total) {
    std::vector<int> drawn(batch.size());
    std::ranges::generate(drawn, [&] { return hardening_->draw(random); });
    const Runs runs = differentiate(batch, conditions_.loss, [&](int run) {
      return hardening_->after_failure(drawn[run], penalties_);
    });
    for (int run = 0; run < count(runs); ++run)
      add(hardening_->weigh(drawn[run], runs[run].iterations / intact[run].iterations), runs[run],
          total);
  }

  /// The gradients are by the logarithms of the penalties.
  Runs differentiate(const AveragingDraws& batch, const LossRates& loss,
                     FunctionRef<Vector(int run)> penalties_of) {
    Runs runs(batch.size());
    context_.parallel_for(plan_.shares, [&](int share) {
      for (int run = share; run < count(runs); run += plan_.shares) {
        const Vector penalties = penalties_of(run);
        runs[run] = loss.any() ? lossy_gradient(batch, run, penalties)
                               : gradient_on(runners_[share], batch, run, penalties);
      }
    });
    return runs;
  }

  LossGradient gradient_on(Runner<Row>& runner, const AveragingDraws& batch, int run,
                           const Vector& penalties) const {
    runner.laplacian.set_weights(penalties);
    LossGradient found =
        runner.adjoint.differentiate(batch.draw(space_.topology, run, Row::width), theta());
    std::ranges::transform(found.by_penalty, penalties, found.by_penalty.begin(),
                           std::multiplies());
    return found;
  }

  /// The general adjoint's loss covers the later half of a run, which is to straddle the tolerance.
  LossGradient lossy_gradient(const AveragingDraws& batch, int run, const Vector& penalties) const {
    const auto trials = general_trials(space_, penalties, batch, conditions_.loss);
    trials->set_parameters(1, theta());
    PenaltyGradient found = trials->differentiate(
        run, {std::sqrt(conditions_.tolerance * far_.error), horizon_, 0, conditions_.budget});
    return {found.loss, std::move(found.by_log_weight), found.by_theta,
            projected_iterations(found.iterations, found.error, conditions_.last_error())};
  }

  void move(const Vector& direction, double rate) override {
    const int size = count(penalties_);
    for (int k = 0; k < size; ++k) {
      penalties_[k] *= std::exp(-rate * (direction[k] + common_share * direction[size]));
    }
    if (!plan_.is_short()) log_odds_ -= rate * direction[size + 1];
    keep_reserve();
  }

  /// Runs with failures protect the links that they find, so those need less of a floor. Where too
  /// many are critical for that, the floor rises with the failures' weight.
  void keep_reserve() {
    constexpr double highest_share = 0.9;
    const double factor =
        !hardening_ ? 1 : (plan_.is_full() ? 0.5 : 1) * std::pow(hardening_->emphasis(), 0.8);
    reserve_.raise(penalties_, std::min(factor * Reserve::usual_share, highest_share));
    log_odds_ = std::min(log_odds_, log_odds(reserve_.highest_theta(conditions_, iterations_)));
  }

  RunLimits limits() const {
    return {conditions_.tolerance, horizon_, far_.error, conditions_.budget};
  }

  /// For the worst case, the whole pool as it then is.
  Problems unseen(const LossRates& loss) const {
    return [loss, this](const Candidate& candidate) {
      const int per_case = std::max(1, plan_.validation_runs / count(cases_));
      return averaging_trials(space_, candidate.weights(),
                              {cases_, per_case, context_.random(Stream::validation)}, loss);
    };
  }

  /// What the descent minimizes, on problems that it has not seen.
  double validate() {
    const Candidate now{{penalties_}, {1, theta()}};
    const auto count_under = [&](const LossRates& loss) {
      return measure(*unseen(loss)(now), now.parameters, limits()).score;
    };
    iterations_ = conditions_.worst_case ? renew_pool() : count_under(conditions_.loss);
    const double lag = conditions_.loss.any() ? std::max(1.0, count_under({}) / iterations_) : 1;
    return lag * (hardening_ ? hardening_->review(now) : iterations_);
  }

  /// A new worst case takes the place of the easiest, but the two ends of the range stay. Returns
  /// its count.
  double renew_pool() {
    const Candidate now{{penalties_}, {1, theta()}};
    const WorstCase worst =
        find_worst_case(space_, conditions_, now, conditions_.run_length(best_.score()),
                        Stream::validation, std::span(cases_).subspan(2));
    if (std::ranges::count(cases_, worst.curvature) == 0) {
      const auto easiest = std::min_element(case_iterations_.begin() + 2, case_iterations_.end());
      cases_[easiest - case_iterations_.begin()] = worst.curvature;
      *easiest = std::ranges::max(case_iterations_);
    }
    return worst.iterations;
  }

  void keep_if_better() override {
    const double score = validate();
    if (!(score < best_score_)) return;
    best_score_ = score;
    best_ = {{{space_.project(penalties_)}, {sum(penalties_) / space_.topology.nodes, theta()}},
             {.score = iterations_}};
  }

  const DesignSpace& space_;
  Context& context_;
  const Conditions& conditions_;
  const Reserve& reserve_;
  RefinementPlan plan_;
  Milestone far_;
  int horizon_;
  Measured& best_;
  double iterations_;  ///< At the latest checkpoint.
  Vector penalties_;
  double log_odds_;
  std::deque<Runner<Row>> runners_;
  std::optional<Hardening> hardening_;
  double lossless_share_ = 1;  ///< The count without losses, over that with them.
  std::vector<Curvature> cases_;
  Vector case_iterations_;  ///< For each case.
  double best_score_ = infinity;
};

bool outruns_single_precision(const Conditions& conditions, const RefinementPlan& plan,
                              const Measured& start) {
  constexpr double hoped_gain = 1e3;
  const double theta = start.parameters.theta;
  if (conditions.budget > 0)
    return start.measurement.budget_error() / hoped_gain <
           least_single_error(theta, conditions.budget);
  const double error = far_milestone(conditions, plan).error;
  return error < least_single_error(
                     theta, start.score() * std::log(error) / std::log(conditions.tolerance));
}

}  // namespace

double refined_share(const DesignSpace& space, const Conditions& conditions, double iterations) {
  const RefinementPlan plan = plan_refinement(space, conditions, iterations);
  return plan.steps == 0 ? 1 : plan.is_short() ? 0.7 : 0.55;
}

bool refine(NetworkSubject& subject, const std::deque<Rival>& rivals, Measured& best) {
  const DesignSpace& space = subject.space;
  const Conditions& conditions = subject.conditions;
  const RefinementPlan plan = plan_refinement(space, conditions, best.score());
  if (plan.steps == 0) {
    if (space.redundant) choose_floor(subject, rivals, best);
    if (best.kind == Kind::design) subject.reserve().damp(subject.study, best);
    return false;
  }
  space.topology.context.begin("refining the weights");
  const auto descend = [&](Refinable&& point) {
    descend_by_adam(point, adam_plan(plan, conditions.worst_case), space.topology.context);
  };
  if (outruns_single_precision(conditions, plan, best)) {
    descend(Refinement<PreciseRow>(subject, rivals, plan, best));
  } else if (is_bound_by_memory(space.topology)) {
    descend(Refinement<CountingRow>(subject, rivals, plan, best));
  } else {
    descend(Refinement<TrainingRow>(subject, rivals, plan, best));
  }
  return plan.is_full();
}

}  // namespace edgetune::detail
