#include "design/problem/search.hpp"

#include "design/problem/measured_metric.hpp"
#include "support/budget.hpp"

namespace edgetune::detail {

void validate_metric(const ProblemData& problem, std::optional<Metric> wanted) {
  if (wanted <= problem.richest_metric()) return;
  refuse("the problem's solver takes no metric richer than {}, so it cannot have {}",
         to_string(problem.richest_metric()), to_string(*wanted));
}

MetricSearch::MetricSearch(Study& study, const Sharing& sharing, bool pooled, bool symmetric,
                           std::optional<double> theta)
    : study_(study),
      sharing_(sharing),
      pooled_(pooled),
      freedom_{Metric::scalar, 0, symmetric, theta} {}

void MetricSearch::consider(Setting setting) {
  if (results_.empty())
    results_.push_back({setting.penalties, {setting.parameters.gamma, setting.parameters.theta}});
  Setting& best = results_.back();
  setting.parameters.iterations =
      validated_iterations(study_, sharing_, setting, best.parameters.iterations);
  if (setting.parameters.iterations < best.parameters.iterations) best = std::move(setting);
}

void MetricSearch::consider_measured_metric(Metric shape) {
  if (sharing_.largest_dimension() > usual_largest_matrix) return;
  study_.context.begin("measuring the curvature");
  const Setting& best = results_.back();
  const Method method{sharing_, best.penalties, best.parameters.gamma, best.parameters.theta};
  Penalties measured{
      results_.front().penalties.weights,
      measured_metrics(method, *study_.training()[0], shape, pooled_, study_.context)};
  // Under active constraints it is mostly far off, and then not worth the tuning.
  constexpr double hopeless = 5;
  const Instances probe{study_.training()[0]};
  const Setting guess{measured, {study_.guess(sharing_, measured, probe), best.parameters.theta}};
  const RunLimits limits{study_.limits.tolerance,
                         static_cast<int>(std::min<double>(hopeless * best.parameters.iterations,
                                                           study_.limits.iterations))};
  if (study_.run(sharing_, guess, probe, limits).smooth_iterations >
      hopeless * best.parameters.iterations)
    return;
  consider(in_usual_units(sharing_,
                          study_.tuned(sharing_, std::move(measured), {.theta = freedom_.theta},
                                       Balancing::none, guess.parameters)));
}

void MetricSearch::search_up_to(std::optional<Metric> wanted, Metric richest) {
  freedom_.largest_matrix = wanted ? sharing_.largest_dimension() : usual_largest_matrix;
  const auto takes_matrix = [&](int j) {
    return sharing_.dimension(j) > 1 && sharing_.dimension(j) <= freedom_.largest_matrix;
  };
  if (std::ranges::none_of(indices(sharing_.groups.size()), takes_matrix))
    richest = std::min(richest, Metric::diagonal);
  const Metric last = std::min(wanted.value_or(richest), richest);
  for (const Metric shape : {Metric::scalar, Metric::diagonal, Metric::matrix}) {
    if (shape > last) return;
    if (shape != Metric::scalar) {
      results_.push_back(results_.back());
      consider_measured_metric(shape);
    }
    freedom_.shape = shape;
    freedom_.is_last = shape == last;
    study_.context.begin(fmt::format("designing a {} metric", to_string(shape)));
    is_thorough_ = descend(study_, sharing_, freedom_, results_.back());
  }
}

}  // namespace edgetune::detail
