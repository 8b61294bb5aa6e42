#include "problem/qp/variation.hpp"

#include <algorithm>

namespace edgetune::detail {
namespace {

constexpr double perturbation = 0.1;

/// True where both have the same matrices and the same kinds of bound, so that their vectors mix.
bool are_alike(const Quadratic& a, const Quadratic& b) {
  if (a.P != b.P || a.A != b.A || a.constraint_count() != b.constraint_count()) return false;
  for (int row = 0; row < a.constraint_count(); ++row) {
    if (a.is_equality(row) != b.is_equality(row) || std::isinf(a.l[row]) != std::isinf(b.l[row]) ||
        std::isinf(a.u[row]) != std::isinf(b.u[row])) {
      return false;
    }
  }
  return true;
}

/// Inequalities keep their bounds, which are more often limits than data, unless they are all that
/// the node has.
Quadratic perturbed(const Quadratic& given, double spread, Random& random) {
  Quadratic qp = given;
  const auto factor = [&] {
    return 1 + spread * perturbation * std::clamp(random.normal(), -3.0, 3.0);
  };
  const auto scale_rows = [&](bool equalities) {
    for (int row = 0; row < qp.constraint_count(); ++row) {
      if (given.is_equality(row) != equalities) continue;
      const double both = factor();
      qp.l[row] *= both;
      qp.u[row] *= both;
    }
  };
  for (double& value : qp.q) value *= factor();
  scale_rows(true);
  if (qp == given) scale_rows(false);
  return qp;
}

/// Each entry is the mean of the given ones, plus a random sum of their deviations from it. Each
/// finer grain replaces half of the variance of the `common` factors by its own.
Quadratic mixed(const std::vector<const Quadratic*>& given, Vector common, Variation how,
                Random& random) {
  const auto half_and_half = [&](double factor) {
    return (factor + random.normal()) / std::sqrt(2);
  };
  if (how.grain != Grain::whole) std::ranges::transform(common, common.begin(), half_and_half);
  Vector factors(given.size());
  const auto draw_factors = [&] {
    for (int k = 0; k < count(given); ++k) {
      factors[k] = how.spread * (how.grain == Grain::entry ? half_and_half(common[k]) : common[k]) /
                   std::sqrt(count(given) - 1);
    }
    const double shift = (1 - sum(factors)) / count(given);
    for (double& factor : factors) factor += shift;
  };
  const auto mix = [&](Vector Quadratic::*field, int entry) {
    const double first = (given[0]->*field)[entry];
    double total = 0;
    for (int k = 1; k < count(given) && std::isfinite(first); ++k) {
      total += factors[k] * ((given[k]->*field)[entry] - first);
    }
    return first + total;
  };
  Quadratic qp = *given[0];
  for (int c = 0; c < qp.size(); ++c) {
    draw_factors();
    qp.q[c] = mix(&Quadratic::q, c);
  }
  for (int row = 0; row < qp.constraint_count(); ++row) {
    draw_factors();
    const double l = mix(&Quadratic::l, row);
    const double u = mix(&Quadratic::u, row);
    if (qp.is_equality(row) || l < u) std::tie(qp.l[row], qp.u[row]) = std::pair(l, u);
  }
  return qp;
}

}  // namespace

Quadratics vary(const std::vector<const Quadratics*>& given, Variation how, Random random) {
  Vector common(given.size());
  std::ranges::generate(common, [&] { return random.normal(); });
  const Quadratics& base = *given[random.below(count(given))];
  Quadratics varied;
  for (int node = 0; node < count(base); ++node) {
    std::vector<const Quadratic*> alike;
    Vector factors;
    for (int k = 0; k < count(given); ++k) {
      if (!are_alike((*given[k])[node], base[node])) continue;
      alike.push_back(&(*given[k])[node]);
      factors.push_back(common[k]);
    }
    varied.push_back(alike.size() > 1 ? mixed(alike, factors, how, random)
                                      : perturbed(base[node], how.spread, random));
    if (!how.moves_bounds)
      std::tie(varied.back().l, varied.back().u) = std::tie(base[node].l, base[node].u);
  }
  return varied;
}

}  // namespace edgetune::detail
