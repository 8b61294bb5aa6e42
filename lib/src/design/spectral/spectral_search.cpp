#include "design/spectral/spectral_search.hpp"

#include <algorithm>

#include "design/network/smooth.hpp"
#include "design/spectral/connectivity_bound.hpp"
#include "design/spectral/search_point.hpp"
#include "design/spectral/soft_spectrum.hpp"
#include "support/optimizer.hpp"

namespace edgetune::detail {
namespace {

/// The smooth start only has to come near. Its later steps raise lambda_max, which a short search
/// has no time to undo.
int spectral_smoothing_steps(bool spares_lambda_max) {
  return spares_lambda_max ? 2 : 12;
}
constexpr int levelling_steps = 8;

constexpr double settled_gain = 2e-3;
constexpr double first_sharpness = 8;

/// `bound`, `ratio` and `connectivity`
class ProductOfPowers final : public SpectralGoal {
 public:
  explicit ProductOfPowers(Objective objective)
      : objective_(objective), exponents_(exponents_of(objective)) {}

  std::string_view name() const override { return to_string(objective_); }
  bool uses_lambda_max() const override { return exponents_.lambda_max != 0; }
  Slopes at(const Spectrum& ends, double /*sharpness*/) const override {
    return {std::log(objective_value(objective_, ends)), exponents_};
  }

  bool has_upper_bound() const override { return objective_ == Objective::connectivity; }
  double upper_bound(const Topology& topology, const Embeddings& modes, double good_enough,
                     int evaluations) const override {
    return tightened_connectivity_bound(topology, modes.low, good_enough, evaluations);
  }

 private:
  Objective objective_;
  Exponents exponents_;
};

using Form = SearchPoint::Form;

class SpectralSearch {
 public:
  SpectralSearch(const DesignSpace& space, const SpectralGoal& goal, const Vector& start, Form form,
                 SpectralDesign& best)
      : space_(space),
        context_(space.topology.context),
        goal_(goal),
        effort_(goal.effort(space.topology)),
        best_(best),
        laplacian_(space.topology, start),
        low_(laplacian_),
        point_(space.groups, start, form) {}

  void run(double sharpness) {
    for (double value = measure(); sharpness <= effort_.last_sharpness; sharpness *= 4) {
      try {
        run_stage(sharpness);
      } catch (const Cancelled&) {
        context_.allow_until(context_.elapsed() + 0.25);
        measure();
        throw;
      }
      const double previous = std::exchange(value, measure());
      const bool settled = sharpness >= 128 && std::abs(value / previous - 1) < settled_gain;
      const bool is_last = settled || 4 * sharpness > effort_.last_sharpness;
      // A bound is only worth its search once the weights have nearly stopped gaining.
      const bool is_near = sharpness >= 32 && value < (1 + 4 * effort_.suboptimality) * previous;
      const bool proven =
          goal_.has_upper_bound() && (is_last || is_near) && prove_bound(sharpness, is_last);
      if (settled || proven) {
        best_.status = Status::converged;
        return;
      }
    }
  }

  /// The true objective of the weights in hand. It keeps them if they are the best so far.
  double measure() {
    const Vector weights = point_.weights_at(point_.values);
    laplacian_.set_weights(weights);
    low_.solver().refactor();
    spectrum_ = {second_eigenvalue(low_.solver()),
                 goal_.uses_lambda_max() ? largest_eigenvalue(laplacian_) : not_a_number,
                 laplacian_.max_degree(), laplacian_.mean_degree()};
    const double value = goal_.value(spectrum_);
    if (value > best_.value) {
      best_.value = value;
      best_.weights = space_.project(weights);
    }
    return value;
  }

  /// True once the best weights are proven to lie near the optimum.
  bool prove_bound(double sharpness, bool is_last) {
    context_.begin("upper bound");
    low_.evaluate(sharpness);
    sharpen_top(sharpness);
    if (top_) top_->evaluate();
    const Block high = top_ ? top_->embedding() : Block();
    top_.reset();
    const double good_enough = (1 + effort_.suboptimality) * best_.value;
    const int evaluations = effort_.bound_evaluations / (is_last ? 1 : 4);
    best_.upper_bound = std::fmin(
        best_.upper_bound,
        goal_.upper_bound(space_.topology, {low_.embedding(), high}, good_enough, evaluations));
    return best_.upper_bound <= good_enough;
  }

 private:
  void sharpen_top(double sharpness) {
    if (!goal_.uses_lambda_max()) return;
    top_.emplace(laplacian_, sharpness, spectrum_.lambda_max, effort_.probes,
                 context_.random(Stream::probes).branch(static_cast<int>(sharpness)));
  }

  void run_stage(double sharpness) {
    context_.begin(fmt::format("{}, sharpness {}", goal_.name(), sharpness));
    sharpen_top(sharpness);
    int evaluations = 0;
    first_top_ = not_a_number;
    const auto loss = [&](std::span<const double> x, std::span<double> gradient) {
      context_.advance(static_cast<double>(evaluations++) / effort_.evaluations);
      laplacian_.set_weights(point_.weights_at(x));
      auto [value, by_weight] = soft_objective(sharpness);
      if (!std::isfinite(value)) return value;
      std::ranges::copy(point_.gradient_at(x, scaled(std::move(by_weight), -1)), gradient.begin());
      space_.constrain(gradient);
      return -value;
    };
    const double first_step = effort_.first_step * space_.topology.nodes / sharpness;
    descend(loss, point_.values,
            {effort_.evaluations, std::min(1e-3, 1e-2 / sharpness), first_step});
  }

  /// The logarithm of the objective, with soft factors.
  ValueAndGradient soft_objective(double sharpness) {
    ValueAndGradient low;
    ValueAndGradient high;
    const auto evaluate_low = [&] { low = low_.evaluate(sharpness); };
    if (top_) {
      high = top_->evaluate(evaluate_low);
    } else {
      evaluate_low();
    }
    if (!std::isfinite(low.value + high.value)) return {not_a_number};
    auto [log_max_degree, by_degree] = soft_maximum(laplacian_.degrees(), sharpness);
    const auto [value, exponents] = goal_.at({std::exp(low.value), std::exp(high.value),
                                              std::exp(log_max_degree), laplacian_.mean_degree()},
                                             sharpness);

    ValueAndGradient total{value, scaled(std::move(low.gradient), exponents.lambda2)};
    if (top_) {
      // The objective ignores scale, but the polynomial does not, so a spring holds it.
      if (std::isnan(first_top_)) first_top_ = high.value;
      const double drift = high.value - first_top_;
      total.value -= square(drift);
      const double slope = exponents.lambda_max - 2 * drift;
      for (int k = 0; k < count(high.gradient); ++k) total.gradient[k] += slope * high.gradient[k];
    }
    const double by_any_degree = exponents.mean_degree / sum(laplacian_.degrees());
    for (double& slope : by_degree) slope = exponents.max_degree * slope + by_any_degree;
    space_.topology.add_degree_gradient(by_degree, total.gradient);
    return total;
  }

  const DesignSpace& space_;
  Context& context_;
  const SpectralGoal& goal_;
  SpectralPlan effort_;
  SpectralDesign& best_;
  Laplacian laplacian_;
  SoftLambda2 low_;
  std::optional<SoftLambdaMax> top_;
  SearchPoint point_;
  Spectrum spectrum_;
  double first_top_ = not_a_number;
};

}  // namespace

void search_spectral(const DesignSpace& space, Objective objective, SpectralDesign& best) {
  Vector start = space.project(Vector(space.groups.members.size(), 1));
  const Vector ones(space.topology.nodes, 1);
  const ProductOfPowers goal(objective);
  const bool is_large = is_large_for_spectral_search(space.topology);
  if (objective == Objective::bound && is_large && !space.symmetric) {
    // At the optimum most degrees are the largest, and a soft maximum of so many is slow to level
    // them.
    smooth(space, ones, levelling_steps, start, Fixed::each_degree);
    return SpectralSearch(space, goal, start, Form::roots_of_shares, best).run(4 * first_sharpness);
  }
  if (objective != Objective::bound)
    smooth(space, ones, spectral_smoothing_steps(is_large && goal.uses_lambda_max()), start);
  search_spectral(space, goal, start, best);
}

void search_spectral(const DesignSpace& space, const SpectralGoal& goal, const Vector& start,
                     SpectralDesign& best) {
  SpectralSearch(space, goal, start, Form::roots, best).run(first_sharpness);
}

void search_any_sign(const DesignSpace& space, const SpectralGoal& goal, SpectralDesign& best) {
  SpectralSearch(space, goal, best.weights, Form::any_sign, best).run(4 * first_sharpness);
}

double bound_from(const DesignSpace& space, const SpectralGoal& goal, const Vector& weights) {
  SpectralDesign found{.weights = weights};
  SpectralSearch search(space, goal, weights, Form::roots, found);
  search.measure();
  search.prove_bound(first_sharpness, false);
  return found.upper_bound;
}

}  // namespace edgetune::detail
