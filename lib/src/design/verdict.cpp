#include "design/verdict.hpp"

#include "evaluate/comparison.hpp"

namespace edgetune::detail {

Verdict verdict_of(const Outcome& found) {
  const Tested* best = nullptr;
  for (const Tested& rival : found.rivals) {
    if (!rival.adaptation && (best == nullptr || rival.score() < best->score())) best = &rival;
  }
  // One that is missing may be the best.
  if (best == nullptr || !found.design || !found.has_every_contender) return {};
  const Tested& design = *found.design;
  if (design.name == best->name && design.measurement.values() == best->measurement.values())
    return {best->name, 1, {1, 1}, Finding::alike};
  const auto [gain, interval, finding] = compare(design.measurement, best->measurement);
  return {best->name, gain, interval, finding};
}

double payback_solves(const Verdict& verdict, double iterations, std::int64_t search_iterations) {
  if (std::isnan(verdict.gain)) return not_a_number;
  if (!Comparison{verdict.gain, verdict.gain_interval, verdict.finding}.favours_ours())
    return infinity;
  return std::ceil(static_cast<double>(search_iterations) / ((verdict.gain - 1) * iterations));
}

}  // namespace edgetune::detail
