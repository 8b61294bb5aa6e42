#include "admm/adjoint.hpp"

#include <algorithm>

namespace edgetune::detail {
namespace {

/// One iteration: the state that it started from, and what it made of it.
struct Record {
  Vector a;
  Vector x;
  Vector step;
  Vector held;
  Residuals residuals;
  double error;
};

class Adjoint {
 public:
  Adjoint(const Method& method, const Instance& instance, Context& context)
      : method_(method),
        sharing_(method.sharing),
        solution_(instance.solution),
        origin_(instance.origin),
        context_(context),
        whadmm_(method, instance, context),
        a_bar_(sharing_.entry_count()),
        step_bar_(a_bar_),
        held_bar_(whadmm_.held().size()),
        left_(a_bar_),
        right_(a_bar_),
        product_(a_bar_),
        x_bar_(sharing_.copy_count()),
        pull_(x_bar_),
        z_bar_(sharing_.slot_begin.back()) {
    total_.by_log_weight.resize(sharing_.group_of.size());
    for (int owner = 0, owners = count(method.penalties.metric_sizes(sharing_)); owner < owners;
         ++owner)
      total_.by_metric.emplace_back(method.penalties.metric(owner).size());
  }

  void run_forward(RunLimits limits) {
    if (limits.budget > 0) limits = {least_error, limits.budget, 0, limits.budget};
    counts_last_only_ = limits.budget > 0;
    whadmm_.local_steps().record();
    do {
      context_.poll();
      Vector a = whadmm_.state();
      const double error = whadmm_.iterate();
      records_.push_back({std::move(a), whadmm_.x(), whadmm_.step(), whadmm_.held(),
                          whadmm_.stopping_rule().residuals(), error});
    } while (records_.back().error >= limits.tolerance && count(records_) < limits.iterations);
  }

  PenaltyGradient run_backward() && {
    total_.iterations = count(records_);
    total_.error = records_.back().error;
    const int first_counted = counts_last_only_ ? total_.iterations - 1 : total_.iterations / 2;
    for (int t = total_.iterations - 1; t >= 0; --t) {
      context_.poll();
      const Record& at = records_[t];
      reverse_relaxation(at, t);
      std::ranges::fill(x_bar_, 0);
      if (t >= first_counted && at.error > 0) {
        const double weight = 1.0 / (total_.iterations - first_counted);
        solution_ ? seed_error(at, weight) : seed_residuals(at, weight);
      }
      reverse_average(at);
      reverse_local_steps(at, t);
    }
    if (origin_) reverse_start();
    return std::move(total_);
  }

 private:
  Span entries(Vector& values, int k) const { return slice(values, sharing_.entry_begin, k); }

  /// The loss has the term left^T P_k right. Leaves P_k left in `product_`.
  void add_penalty_term(int k, ConstSpan left, ConstSpan right) {
    method_.apply_penalty(k, left, entries(product_, k).data());
    total_.by_log_weight[k] += dot(entries(product_, k), right);
    Vector& by_metric = total_.by_metric[method_.penalties.owner_of(sharing_, k)];
    const double scale = method_.gamma * method_.penalties.weights[k];
    if (by_metric.size() > left.size()) {
      add_outer_product(scale, left.data(), right.data(),
                        square_view(Span(by_metric), count(left)));
    } else {
      for (int c = 0; c < count(by_metric); ++c) by_metric[c] += scale * left[c] * right[c];
    }
  }

  void seed_error(const Record& at, double weight) {
    total_.loss += weight * std::log(at.error);
    x_bar_ = at.x;
    add_scaled(-1, *solution_, x_bar_.data());
    const double factor = weight / dot(x_bar_, x_bar_);
    for (double& value : x_bar_) value *= factor;
  }

  /// The scales count as constants, which they are near the solution.
  void seed_residuals(const Record& at, double weight) {
    const auto [primal, values, dual, gradients] = at.residuals;
    const double squared_length = primal / values + dual / gradients;
    total_.loss += weight * std::log(squared_length) / 2;
    add_scaled(weight / (squared_length * values), at.step, step_bar_.data());
    for (int k = 0; k < count(sharing_.group_of); ++k) {
      const ConstSpan step = slice(at.step, sharing_.entry_begin, k);
      method_.apply_penalty(k, step, entries(left_, k).data());
      for (double& value : entries(left_, k)) value *= weight / (squared_length * gradients);
      add_penalty_term(k, entries(left_, k), step);
    }
    add_scaled(1, product_, step_bar_.data());
  }

  void reverse_relaxation(const Record& at, int iteration) {
    step_bar_ = a_bar_;
    if (method_.losses.any()) method_.losses.draw(iteration, deliveries_);
    for (int k = 0; k < count(deliveries_); ++k) {
      if (deliveries_[k] != Delivery::complete) std::ranges::fill(entries(step_bar_, k), 0);
    }
    total_.by_theta += 2 * dot(step_bar_, at.step);
    for (double& value : step_bar_) value *= 2 * method_.theta;
  }

  void reverse_average(const Record& at) {
    std::ranges::fill(z_bar_, 0);
    for (int e = 0; e < count(left_); ++e) z_bar_[sharing_.slot[e]] += step_bar_[e];
    whadmm_.means().divide(z_bar_);
    for (int e = 0; e < count(left_); ++e) {
      left_[e] = z_bar_[sharing_.slot[e]];
      const double x = at.x[sharing_.copy[e]];
      right_[e] = (at.held.empty() ? x - at.a[e] : at.held[e] - x) - at.step[e];
    }
    for (int k = 0; k < sharing_.incidence_count(); ++k) add_mean_term(k);
    reverse_reception();
    for (int e = 0; e < count(left_); ++e) {
      x_bar_[sharing_.copy[e]] += 2 * product_[e] - step_bar_[e];
      a_bar_[e] -= product_[e];
    }
  }

  /// The adjoint of an old message, in `product_`, waits for the iteration in which that was heard.
  void reverse_reception() {
    for (int k = 0; k < count(deliveries_); ++k) {
      for (int e = sharing_.entry_begin[k]; e < sharing_.entry_begin[k + 1]; ++e) {
        held_bar_[e] += product_[e];
        product_[e] = deliveries_[k] == Delivery::unheard ? 0 : std::exchange(held_bar_[e], 0);
      }
    }
  }

  /// The loss has the term left^T W_k right, for the W_k of the mean. Leaves W_k left in
  /// `product_`.
  void add_mean_term(int k) {
    const Span left = entries(left_, k);
    if (method_.penalties.by_member) {
      for (double& value : left) value /= method_.gamma;
      return add_penalty_term(k, left, entries(right_, k));
    }
    apply_matrix({}, method_.penalties.weights[k], left, entries(product_, k).data());
    total_.by_log_weight[k] += dot(entries(product_, k), entries(right_, k));
  }

  void reverse_local_steps(const Record& at, int iteration) {
    LocalSteps& steps = whadmm_.local_steps();
    whadmm_.for_each_node([&](int node) {
      if (steps.differentiates_by_differences()) whadmm_.pull(node, at.a, pull_);
      steps.differentiate(node, iteration, slice(pull_, sharing_.copy_begin, node),
                          slice(at.x, sharing_.copy_begin, node),
                          slice(x_bar_, sharing_.copy_begin, node));
    });
    for (int e = 0; e < count(left_); ++e) {
      left_[e] = x_bar_[sharing_.copy[e]];
      right_[e] = at.a[e] - at.x[sharing_.copy[e]];
    }
    for (int k = 0; k < count(sharing_.group_of); ++k) {
      add_penalty_term(k, entries(left_, k), entries(right_, k));
    }
    add_scaled(1, product_, a_bar_.data());
  }

  /// A warm start's state z - P^-1 y moves with the penalty, and so does the message z + P^-1 y.
  void reverse_start() {
    left_ = a_bar_;
    add_scaled(-1, held_bar_, left_.data());
    for (int e = 0; e < count(right_); ++e)
      right_[e] = origin_->values[sharing_.copy[e]] - records_[0].a[e];
    for (int k = 0; k < sharing_.incidence_count(); ++k) {
      method_.divide_by_penalty(k, entries(left_, k));
      add_penalty_term(k, entries(left_, k), entries(right_, k));
    }
  }

  const Method& method_;
  const Sharing& sharing_;
  const std::optional<Vector>& solution_;
  const std::optional<Origin>& origin_;
  Context& context_;
  Whadmm whadmm_;
  std::vector<Record> records_;
  bool counts_last_only_ = false;
  Vector a_bar_;
  Vector step_bar_;
  Vector held_bar_;
  std::vector<Delivery> deliveries_;  ///< Of the iteration that is being reversed.
  Vector left_;                       ///< The two sides of each P_k's term, and P_k left.
  Vector right_;
  Vector product_;
  Vector x_bar_;
  Vector pull_;
  Vector z_bar_;
  PenaltyGradient total_;
};

}  // namespace

PenaltyGradient differentiate_run(const Method& method, const Instance& instance, RunLimits limits,
                                  Context& context) {
  Method unchecked = method;
  unchecked.tolerances.checks_answer = false;
  if (const auto relative = as_relative(method.tolerances, instance))
    limits.tolerance = unchecked.tolerances.relative = *relative;
  Adjoint adjoint(unchecked, instance, context);
  adjoint.run_forward(limits);
  return std::move(adjoint).run_backward();
}

}  // namespace edgetune::detail
