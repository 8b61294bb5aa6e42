#include "evaluate/settled_penalties.hpp"

#include "admm/self_tuning.hpp"

namespace edgetune::detail {
namespace {

/// The geometric mean of the diagonals, around the plain mean of the correlations. It has no unit.
class MeanPenalty {
 public:
  void add(ConstSpan metric, double weight, int size) {
    log_diagonal_.resize(size);
    correlations_.resize(count(metric) > size ? metric.size() : 0);
    const auto root = [&](int c) { return std::sqrt(diagonal_entry(metric, size, c)); };
    for (int c = 0; c < size; ++c)
      log_diagonal_[c] += std::log(weight * diagonal_entry(metric, size, c));
    for (int e = 0; e < count(correlations_); ++e)
      correlations_[e] += metric[e] / (root(e / size) * root(e % size));
    ++samples_;
  }

  Vector value() const {
    const int size = count(log_diagonal_);
    const auto root = [&](int c) { return std::exp(log_diagonal_[c] / (2 * samples_)); };
    Vector metric(correlations_.empty() ? size : correlations_.size());
    for (int e = 0; e < count(metric); ++e)
      metric[e] = correlations_.empty()
                      ? square(root(e))
                      : correlations_[e] / samples_ * (root(e / size) * root(e % size));
    return metric;
  }

 private:
  Vector log_diagonal_;
  Vector correlations_;
  int samples_ = 0;
};

}  // namespace

std::optional<Penalties> settled_penalties(const Method& method, Metric shape,
                                           const Instances& instances, RunLimits limits,
                                           Context& context) {
  const Sharing& sharing = method.sharing;
  Penalties now{scaled(method.penalties.weights, method.gamma)};
  std::optional<Penalties> settled;
  int left = limits.iterations;
  std::vector<MeanPenalty> means;
  for (int run = 0; run < count(instances) && left > 0; ++run) {
    // The first run is mostly on its way from a poor rho.
    if (run < 2)
      means.assign(sharing.has_parts ? sharing.incidence_count() : sharing.groups.size(), {});
    std::vector<Penalties> seen;
    Method from{sharing, now, 1, method.theta, method.losses, method.tolerances};
    from.tolerances.checks_answer = false;
    const int longest = run + 1 < count(instances) ? std::max(left / 2, 1) : left;
    int iterations = 0;
    try {
      Whadmm whadmm(from, *instances[run], context);
      iterate_under(self_tuning({shape}), whadmm, [&](double error) {
        context.poll();
        ++context.iterations;
        if (++iterations > 1 && TuningRule::is_turn(iterations - 1))
          seen.push_back(whadmm.own_penalties());
        return error >= limits.tolerance && error < infinity && iterations < longest;
      });
    } catch (const FailedStep&) {
      // What came before still counts. A solver that fails at once is most often too lightly held.
      if (seen.empty()) now.weights = scaled(now.weights, 100);
    }
    left -= iterations;
    if (seen.empty()) continue;
    now = {Vector(now.weights.size(), 1), {}, sharing.has_parts};
    for (const Penalties& sample : std::span(seen).subspan(run == 0 ? seen.size() / 3 : 0)) {
      for (int k = 0; k < sharing.incidence_count(); ++k)
        means[now.owner_of(sharing, k)].add(sample.metric_of(sharing, k), sample.weights[k],
                                            sharing.size_of(k));
    }
    for (const MeanPenalty& mean : means) now.metrics.push_back(mean.value());
    if (shape == Metric::scalar) {
      for (int k = 0; k < sharing.incidence_count(); ++k)
        now.weights[k] = now.metric_of(sharing, k)[0];
      now.metrics.clear();
    }
    settled = now;
  }
  return settled;
}

}  // namespace edgetune::detail
