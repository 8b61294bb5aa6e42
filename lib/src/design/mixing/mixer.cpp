#include "design/mixing/mixer.hpp"

#include <algorithm>

#include "design/mixing/gap_bound.hpp"
#include "design/spectral/soft_spectrum.hpp"
#include "network/grouping.hpp"
#include "rate/figures.hpp"
#include "support/time_budget.hpp"

namespace edgetune {
namespace detail {
namespace {

/// A stochastic matrix is held back by its degrees more than by lambda_max. It comes within 1%
/// early, and has no crowd of eigenvalues at the top, between which few probes would let it slip.
SpectralPlan plan_mixing(const Topology& topology, bool is_stochastic) {
  SpectralPlan plan = plan_spectral_search(topology, true);
  plan.first_step = 0.01;
  if (!is_stochastic || topology.entries() < by_effort(topology.context, 0.0, 5e3, infinity))
    return plan;
  plan.evaluations = plan.bound_evaluations = std::min(plan.evaluations, 56);
  plan.last_sharpness = std::min(plan.last_sharpness, 512.0);
  plan.probes = std::min(plan.probes, 4);
  return plan;
}

constexpr std::array heuristic_rules{Rule::metropolis, Rule::max_degree, Rule::best_constant};

bool is_searched(Rule rule) {
  return std::ranges::count(heuristic_rules, rule) == 0;
}

bool has_own_scale(Rule rule) {
  return rule == Rule::metropolis || rule == Rule::max_degree;
}

/// The gap at the best scale is lambda2 over the largest of the class's limits: the mean of the two
/// ends, or for a lazy matrix lambda_max, and for a stochastic one the largest degree, which is
/// half a pair's.
class MixingGap final : public SpectralGoal {
 public:
  MixingGap(Rule rule, bool lazy)
      : kind_{!lazy && (rule == Rule::stochastic || has_own_scale(rule)), lazy,
              rule == Rule::any_sign} {}

  std::string_view name() const override { return "the gap"; }
  bool uses_lambda_max() const override { return true; }

  Slopes at(const Spectrum& ends, double sharpness) const override {
    const double low_share = kind_.is_lazy ? 0 : ends.lambda2 / (ends.lambda2 + ends.lambda_max);
    const std::array limits{kind_.is_lazy ? ends.lambda_max : (ends.lambda2 + ends.lambda_max) / 2,
                            kind_.is_stochastic ? ends.max_degree / 2 : 0};
    if (sharpness == infinity) return {std::log(ends.lambda2 / std::ranges::max(limits)), {}};
    const auto [log_limit, by_limit] = soft_maximum(limits, sharpness);
    const double share = by_limit[0] * limits[0];
    return {std::log(ends.lambda2) - log_limit,
            {1 - share * low_share, -share * (1 - low_share), share - 1, 0}};
  }

  SpectralPlan effort(const Topology& topology) const override {
    return plan_mixing(topology, kind_.is_stochastic);
  }

  bool has_upper_bound() const override { return true; }
  double upper_bound(const Topology& topology, const Embeddings& modes, double good_enough,
                     int evaluations) const override {
    return gap_bound(topology, kind_, modes, good_enough, evaluations);
  }

 private:
  MixingClass kind_;
};

/// Only an exact factor takes negative weights. Without one, the bound shows what they could gain.
void search_signed(const DesignSpace& space, bool lazy, const Vector& start, SpectralDesign& best) {
  const MixingGap goal(Rule::any_sign, lazy);
  search_spectral(space, goal, start, best);
  if (best.upper_bound <= (1 + goal.effort(space.topology).suboptimality) * best.value) return;
  best.status = Status::effort_limit;
  if (space.topology.exact_pattern()) search_any_sign(space, goal, best);
}

double scale_for(Rule rule, bool lazy, const Spectrum& ends) {
  if (has_own_scale(rule)) return lazy ? 0.5 : 1;
  // lambda_max is known to 1e-8, and a degree to its rounding. Neither may pass its limit.
  return (lazy ? 1 - 2e-8 : 1 - 1e-12) * MixingGap(rule, lazy).value(ends) / ends.lambda2;
}

double gap_at(double scale, const Spectrum& ends) {
  return std::min({1.0, scale * ends.lambda2, 2 - scale * ends.lambda_max});
}

Groups pairs_of(const NetworkData& network) {
  if (network.is_hypergraph) {
    refuse(
        "{} is a hypergraph, and a mixing matrix needs links: a group says who averages together, "
        "but not "
        "which two of them talk",
        network.origin);
  }
  Groups pairs = make_groups(network, Grouping::edges);
  require_memory_for("a mixing matrix", pairs, 3000);
  return pairs;
}

}  // namespace

Kind kind_of(Rule rule) {
  if (rule == Rule::metropolis) return Kind::metropolis;
  if (rule == Rule::max_degree) return Kind::max_degree;
  return rule == Rule::best_constant ? Kind::best_constant : Kind::design;
}

Mixer::Mixer(const NetworkData& network, Context& context)
    : network_(network),
      pairs_(pairs_of(network)),
      topology_(pairs_, context),
      degrees_(network.node_count) {
  for (const int node : pairs_.members) ++degrees_[node];
}

Vector Mixer::heuristic(Rule rule) const {
  const int largest = std::ranges::max(degrees_);
  Vector weights;
  for (const auto [a, b] : network_.edges) {
    weights.insert(
        weights.end(), 2,
        2.0 / (1 + (rule == Rule::metropolis ? std::max(degrees_[a], degrees_[b]) : largest)));
  }
  return weights;
}

const Spectrum& Mixer::heuristic_spectrum(Rule rule) {
  if (rule == Rule::best_constant) rule = Rule::max_degree;
  if (!spectra_.contains(rule)) {
    topology_.context.begin(fmt::format("spectrum of {}", to_string(rule)));
    spectra_[rule] = spectrum_of(Laplacian(topology_, heuristic(rule)));
  }
  return spectra_[rule];
}

void Mixer::search(const MixOptions& options, SpectralDesign& best) {
  const DesignSpace space{pairs_, topology_, true};
  const MixingGap goal(options.rule, options.lazy);
  if (!is_searched(options.rule)) {
    best = {.weights = heuristic(options.rule), .status = Status::converged};
    best.upper_bound = bound_from(space, goal, space.project(best.weights));
    return;
  }
  const Vector start = best.weights = space.project(heuristic(Rule::metropolis));
  for (const Rule rule : {Rule::metropolis, Rule::max_degree}) {
    const double value = goal.value(heuristic_spectrum(rule));
    if (value > best.value) best = {space.project(heuristic(rule)), value};
  }
  try {
    options.rule == Rule::any_sign ? search_signed(space, options.lazy, start, best)
                                   : search_spectral(space, goal, start, best);
  } catch (const NumericalError&) {
    best.status = Status::numerical_failure;
  }
}

Mixing Mixer::matrix(const MixOptions& options, const SpectralDesign& best, bool measure) {
  Mixing result{.diagonal = Vector(network_.node_count, 1),
                .rule = options.rule,
                .lazy = options.lazy,
                .upper_bound = best.upper_bound,
                .status = best.status};
  const Laplacian laplacian(topology_, best.weights);
  double scale = has_own_scale(options.rule) ? scale_for(options.rule, options.lazy, {})
                                             : (1 - 1e-12) / laplacian.max_degree();
  if (measure) {
    const Spectrum ends =
        is_searched(options.rule) ? spectrum_of(laplacian) : heuristic_spectrum(options.rule);
    scale = scale_for(options.rule, options.lazy, ends);
    result.gap = gap_at(scale, ends);
    result.rate = 1 - result.gap;
  }
  for (const auto [a, b] : network_.edges) {
    // On this grid every sum of a row's entries is exact.
    const double weight =
        std::trunc(scale * best.weights[2 * result.weights.size()] / 2 * 0x1p50) * 0x1p-50;
    result.weights.push_back(weight);
    result.diagonal[a] -= weight;
    result.diagonal[b] -= weight;
  }
  return result;
}

std::vector<RuleGap> Mixer::baselines(bool lazy) {
  std::vector<RuleGap> gaps;
  for (const Rule rule : heuristic_rules) {
    const Spectrum& ends = heuristic_spectrum(rule);
    gaps.push_back({rule, gap_at(scale_for(rule, lazy, ends), ends)});
  }
  return gaps;
}

double Mixer::gap_of(const Mixing& mixing) const {
  if (mixing.weights.size() != network_.edges.size())
    refuse("the matrix has {} links, but {} has {}", mixing.weights.size(), network_.origin,
           network_.edges.size());
  try {
    return gap_at(1, spectrum_of(Laplacian(topology_, pair_weights(mixing))));
  } catch (const NumericalError&) {
    return 0;
  }
}

Vector Mixer::pair_weights(const Mixing& mixing) {
  Vector weights;
  for (const double weight : mixing.weights)
    weights.insert(weights.end(), 2, weight == 0 ? 0x1p-60 : 2 * weight);
  return weights;
}

}  // namespace detail

Mixing mix(const Network& network, const MixOptions& options) {
  using namespace detail;
  if (!(options.time_limit > 0)) refuse("time_limit must be positive, not {}", options.time_limit);
  Context context(options.control, options.effort);
  Mixer mixer(NetworkData::of(network), context);
  TimeBudget budget(context, options.time_limit);
  SpectralDesign best;
  budget.run_until(0.85, [&] { mixer.search(options, best); });
  Mixing result = mixer.matrix(options, best, false);
  budget.run_until(1, [&] {
    result = mixer.matrix(options, best);
    result.baselines = mixer.baselines(options.lazy);
  });
  result.status = budget.status(best.status);
  return result;
}

}  // namespace edgetune
