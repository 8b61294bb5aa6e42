#include "evaluate/comparison.hpp"

namespace edgetune::detail {
namespace {

/// An interval that holds 1, and stays within this factor of it, shows that the two are alike.
constexpr double alike_within = 1.2;

double variance_of_log_gain(const Measurement& ours, const Measurement& theirs) {
  const Vector a = ours.values();
  const Vector b = theirs.values();
  const double sum_a = sum(a);
  const double sum_b = sum(b);
  // One squared error can be all of their sum, but for rounding.
  const auto rest = [](double all, double one) { return std::max(all - one, 1e-15 * all); };
  Vector without_one;
  for (int k = 0; k < count(a); ++k)
    without_one.push_back(std::log(rest(sum_b, b[k]) / rest(sum_a, a[k])));
  const double variance = square((count(a) - 1) * standard_error(without_one));
  if (ours.budget > 0) return variance / 4;  // The gain is the root of that ratio.
  // Counts are whole numbers, and a few of those may be equal where the means are not.
  const double rounding =
      ours.set == Set::test ? count(a) * (1 / square(sum_a) + 1 / square(sum_b)) / 12 : 0;
  return std::max(variance, rounding);
}

Finding finding_of(double low, double high) {
  if (low > 1) return Finding::faster;
  if (high < 1) return Finding::slower;
  return low > 1 / alike_within && high < alike_within ? Finding::alike : Finding::unknown;
}

}  // namespace

Comparison compare(const Measurement& ours, const Measurement& theirs) {
  if (ours.set != theirs.set || ours.runs.size() != theirs.runs.size())
    throw std::logic_error("only measurements of one set can be compared");
  const int size = count(ours.values());
  const double gain =
      ours.budget > 0 ? theirs.budget_error() / ours.budget_error() : theirs.score / ours.score;
  const double doubt =
      size > 1 ? std::exp(student_factor(size) * std::sqrt(variance_of_log_gain(ours, theirs)))
               : infinity;
  // Outside the test set, a run that was given up has a projected count.
  const auto is_complete = [](const Measurement& side) {
    return side.set != Set::test || side.all_converged();
  };
  const double low = is_complete(ours) ? gain / doubt : 0;
  const double high = is_complete(theirs) ? gain * doubt : infinity;
  return {gain, {low, high}, finding_of(low, high)};
}

/// From three degrees of freedom, the Cornish-Fisher series is right to 0.2%.
double student_factor(int values) {
  if (values <= 3) return values == 3 ? 4.303 : 12.706;
  const double x = 1.0 / (values - 1);
  return 1.960 + x * (2.372 + x * (2.822 + x * (2.556 + x * 1.590)));
}

}  // namespace edgetune::detail
