#include "admm/penalty_tuner.hpp"

#include <Eigen/Eigenvalues>

namespace edgetune::detail {
namespace {

constexpr double recent_memory = 5;  // At age k, a sum keeps k / (k + this) of itself.
constexpr double longer_memory = 2;
constexpr double first_bound = 30;  // On the factor of one change.
constexpr double halving_age = 100;
constexpr double least_change = 1.15;  // A smaller one does not pay for a factorization.
constexpr double reach = 1e10;         // From the first penalty, over the whole run.
constexpr double idle_reach = 1e13;    // Upwards, for a link that a design may have left idle.
/// Of z - a beside z. A penalty that grew past it would leave its multiplier to rounding.
constexpr double least_stretch = 1e-7;
constexpr double ridge = 1e-3;
/// A direction that no step has shown follows the others.
constexpr double pull_to_size = 0.3;
/// A design's nodes each have the right proportions, so their penalties mostly move together.
constexpr double pull_to_node = 0.75;
constexpr int least_grace = 6;  // The iterations that any design gets to prove itself.
constexpr double doubt = 0.9;

/// It lives on the stack.
using Square = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor,
                             largest_tuned_matrix, largest_tuned_matrix>;

Square times(const Square& a, const Square& b) {
  return a.lazyProduct(b);
}

/// A^T M A
Square seen_through(const Square& a, const Square& m) {
  return times(a.transpose(), times(m, a));
}

/// The lower factor of a positive definite matrix, and its inverse.
struct Factors {
  explicit Factors(const Square& m) : lower(m), inverse(Square::Identity(m.rows(), m.rows())) {
    const int size = static_cast<int>(m.rows());
    const View rows{lower.data(), size, size, size};
    exists = cholesky(rows);
    forward_substitute(rows, {inverse.data(), size, size, size});
    lower = Square(lower.transpose().triangularView<Eigen::Lower>());
    inverse.transposeInPlace();
  }

  Square lower;
  Square inverse;
  bool exists;
};

template <class Function>
Square of_eigenvalues(const Square& m, const Function& function) {
  const Eigen::SelfAdjointEigenSolver<Square> solver(m);
  Square scaled = solver.eigenvectors();
  for (int c = 0; c < m.cols(); ++c) scaled.col(c) *= function(solver.eigenvalues()[c]);
  return times(scaled, solver.eigenvectors().transpose());
}

/// What is added to the diagonals of U and of V, in the units in which P = I.
std::pair<double, double> ridges(double mean_u, double mean_v) {
  const double common = ridge * (mean_u + mean_v);
  return {common + pull_to_size * mean_u, common + pull_to_size * mean_v};
}

double log_size(const Tunable& penalty) {
  const int size = count(penalty.a);
  double logs = 0;
  for (int c = 0; c < size && !penalty.metric.empty(); ++c)
    logs += std::log(diagonal_entry(penalty.metric, size, c));
  return std::log(penalty.weight) + logs / size;
}

void add_to(PenaltyTuner::Trend& trend, double kept, double age, double log_step) {
  trend = {kept * trend.count + 1, kept * trend.ages + age, kept * trend.log_steps + log_step};
}

}  // namespace

Vector TuningRule::shaped(ConstSpan metric, int size) const {
  const bool is_whole = shape >= Metric::matrix && size <= largest_tuned_matrix;
  if (shape == Metric::scalar || count(metric) > size) return {metric.begin(), metric.end()};
  Vector form(is_whole ? size * size : size);
  for (int c = 0; c < size; ++c)
    form[is_whole ? c * (size + 1) : c] = diagonal_entry(metric, size, c);
  return form;
}

PenaltyTuner::PenaltyTuner(const TuningRule& rule, double weight, ConstSpan metric, int size)
    : first_diagonal(size), last_agreed(size), last_stretch(size) {
  for (int c = 0; c < size; ++c) first_diagonal[c] = weight * diagonal_entry(metric, size, c);
  const bool can_follow =
      count(metric) <= size || (rule.shape >= Metric::matrix && size <= largest_tuned_matrix);
  if (rule.shape != Metric::scalar && can_follow) u = v = Vector(metric.size());
  make_room();
}

void PenaltyTuner::observe(const Tunable& now, bool is_fresh_update, std::int64_t age) {
  const int size = count(now.a);
  const auto part = [&](int k) { return Span(room_).subspan(k * now.a.size(), size); };
  const Span dz = part(0);
  const Span d_stretch = part(1);
  const Span force = part(2);
  const Span dy = part(3);
  double largest = 0;
  for (int c = 0; c < size; ++c) {
    const double stretch = now.agreed[c] - now.a[c];
    dz[c] = now.agreed[c] - std::exchange(last_agreed[c], now.agreed[c]);
    d_stretch[c] = stretch - std::exchange(last_stretch[c], stretch);
    const double step = std::abs(dz[c]) + std::abs(d_stretch[c]);
    largest = std::max(largest, step - 1e-13 * (std::abs(now.agreed[c]) + std::abs(stretch)));
  }
  // Steps that are only rounding show nothing.
  if (!std::exchange(has_last, is_fresh_update) || !is_fresh_update || largest == 0) return;
  apply_matrix(now.metric, now.weight, dz, force.data());
  apply_matrix(now.metric, now.weight, d_stretch, dy.data());
  const double in_z = dot(dz, force);
  const double in_y = dot(d_stretch, dy);
  const double s = in_z + in_y;
  if (!std::isnormal(s)) return;

  const auto k = static_cast<double>(age);
  // Older steps would hold back a penalty that has many decades to go, as an idle link's does.
  const bool is_lopsided = std::min(in_z, in_y) < 1e-4 * s;
  lopsided_steps = is_lopsided ? std::min(lopsided_steps + 1, turn_length) : 0;
  const double kept = lopsided_steps == turn_length ? 0 : k / (k + recent_memory);
  u_size = kept * u_size + in_z / s;
  v_size = kept * v_size + in_y / s;
  for (int e = 0; e < count(u); ++e) {
    const auto [row, column] = count(u) > size ? std::pair(e / size, e % size) : std::pair(e, e);
    u[e] = kept * u[e] + dz[row] * dz[column] / s;
    v[e] = kept * v[e] + dy[row] * dy[column] / s;
  }
  if (has_changed) return;
  add_to(recent, k / (k + recent_memory), k, std::log(s) / 2);
  add_to(longer, k / (k + longer_memory), k, std::log(s) / 2);
}

double PenaltyTuner::imbalance() const {
  const double floor = ridge * (u_size + v_size);
  return floor > 0 ? std::log((v_size + floor) / (u_size + floor)) / 2 : not_a_number;
}

/// Even the best design is out of balance here and there. So it stands while its steps shrink by
/// more than that in the time that news takes to cross the network.
bool PenaltyTuner::doubts_design(double imbalance, std::int64_t age, int crossing) const {
  const double pace = (longer.log_steps / longer.count - recent.log_steps / recent.count) /
                      (recent.ages / recent.count - longer.ages / longer.count);
  return age >= std::max(crossing, least_grace) &&
         std::abs(imbalance) >= std::fmax(std::log(least_change), doubt * pace * crossing);
}

bool PenaltyTuner::retune(const TuningRule& rule, const Tunable& now, std::int64_t age,
                          double of_node) {
  double off = imbalance();
  if (std::isnan(off)) return false;
  if (std::abs(off) < 1) drift = 0;
  // A change that is too small to pay is saved up, so that a late run can still move.
  const double bound = std::log(first_bound) / square(1 + static_cast<double>(age) / halving_age);
  allowance = bound + std::min(allowance, std::log(least_change));
  if (rule.design_crossing > 0) {
    if (!is_far_off(off)) off = std::lerp(off, of_node, pull_to_node);
    if (!has_changed && !doubts_design(off, age, rule.design_crossing)) return false;
  }
  if (allowance < std::log(least_change)) return false;

  const int size = count(now.a);
  const Span y = Span(room_).first(size);
  for (int c = 0; c < size; ++c) last_stretch[c] = now.agreed[c] - now.a[c];
  apply_matrix(now.metric, now.weight, last_stretch, y.data());
  const Span force = Span(room_).subspan(size, size);
  apply_matrix(now.metric, now.weight, now.agreed, force.data());
  const bool may_grow = dot(last_stretch, y) >= square(least_stretch) * dot(now.agreed, force);
  const Bounds bounds{-allowance, may_grow ? allowance : 0};
  const double highest = rule.design_crossing > 0 ? idle_reach : reach;
  const double size_before = log_size(now);
  if (u.empty()) {
    if (!scale(now, bounds.clamp(off), highest)) return false;
  } else {
    const Span next = Span(room_).last(u.size());
    const bool pays = count(u) > size ? propose_matrix(now, age, bounds, next)
                                      : propose_diagonal(now, bounds, next);
    if (!pays || !is_within_reach(next, now.weight, highest)) return false;
    std::ranges::copy(next, now.metric.begin());
    if (count(u) > size) cholesky(square_view(next, size));
    divide_by_factor(next, y);
    for (int c = 0; c < size; ++c) last_stretch[c] = y[c] / now.weight;
  }
  for (int c = 0; c < size; ++c) now.a[c] = now.agreed[c] - last_stretch[c];
  last_change = log_size(now) - size_before;
  drift += last_change;
  allowance = 0;
  return has_changed = true;
}

bool PenaltyTuner::undo_drift(const Tunable& now) {
  const double kept = std::clamp(drift, -std::log(first_bound), std::log(first_bound));
  if (!std::exchange(is_drift_due, false) || kept == drift) return false;
  const double factor = std::exp(kept - std::exchange(drift, kept));
  now.weight *= factor;
  // A multiplier that a huge penalty has wound up would throw z far off under a small one.
  for (int c = 0; c < count(now.a); ++c)
    now.a[c] = now.agreed[c] - (now.agreed[c] - now.a[c]) / std::max(factor, 1.0);
  has_last = false;
  return true;
}

bool PenaltyTuner::scale(const Tunable& now, double change, double highest) {
  const double factor = std::exp(change);
  if (std::abs(change) < std::log(least_change) ||
      !is_within_reach(now.metric, factor * now.weight, highest))
    return false;
  now.weight *= factor;
  u_size *= factor;
  v_size /= factor;
  for (double& stretch : last_stretch) stretch /= factor;
  return true;
}

bool PenaltyTuner::propose_diagonal(const Tunable& now, Bounds bounds, Span next) const {
  const int size = count(next);
  double mean_u = 0;
  double mean_v = 0;
  for (int c = 0; c < size; ++c) {
    mean_u += u[c] * (now.weight * now.metric[c]) / size;
    mean_v += v[c] / (now.weight * now.metric[c]) / size;
  }
  const auto [on_u, on_v] = ridges(mean_u, mean_v);
  double largest = 0;
  for (int c = 0; c < size; ++c) {
    const double penalty = now.weight * now.metric[c];
    const double change =
        bounds.clamp(std::log((v[c] / penalty + on_v) / (u[c] * penalty + on_u)) / 2);
    next[c] = now.metric[c] * std::exp(change);
    largest = std::max(largest, std::abs(change));
  }
  return largest >= std::log(least_change);
}

/// While there are few steps for so many variables, it leans on the diagonals of U and V.
bool PenaltyTuner::propose_matrix(const Tunable& now, std::int64_t age, Bounds bounds,
                                  Span next) const {
  constexpr double least_pivot = 1e-5;  // Beside its row, in the factor of a penalty.
  const int size = count(now.a);
  const auto whole = [size](ConstSpan values) {
    return Eigen::Map<const Square>(values.data(), size, size);
  };
  const auto leaning = [&](ConstSpan sums) {
    Square m = whole(sums) * (static_cast<double>(age) / static_cast<double>(age + size));
    m.diagonal() = whole(sums).diagonal();
    return m;
  };
  const Factors penalty(now.weight * whole(now.metric));
  Square seen_u = seen_through(penalty.lower, leaning(u));
  Square seen_v = seen_through(penalty.inverse.transpose(), leaning(v));
  const auto [on_u, on_v] =
      ridges(seen_through(penalty.lower, whole(u)).trace() / size,
             seen_through(penalty.inverse.transpose(), whole(v)).trace() / size);
  seen_u.diagonal().array() += on_u;
  seen_v.diagonal().array() += on_v;
  const Factors of_u(seen_u);
  if (!penalty.exists || !of_u.exists) return false;
  const Square root =
      of_eigenvalues(seen_through(of_u.lower, seen_v), [](double x) { return std::sqrt(x); });
  double largest = 0;
  const Square change = of_eigenvalues(seen_through(of_u.inverse, root), [&](double factor) {
    const double bounded = bounds.clamp(std::log(factor));
    largest = std::max(largest, std::abs(bounded));
    return std::exp(bounded);
  });
  const Square changed = seen_through(penalty.lower.transpose(), change) / now.weight;
  const Square symmetric = (changed + changed.transpose()) / 2;
  std::copy_n(symmetric.data(), next.size(), next.begin());
  const Factors check(symmetric);
  return largest >= std::log(least_change) && check.exists &&
         (check.lower.diagonal().array() > least_pivot * symmetric.diagonal().array().sqrt()).all();
}

bool PenaltyTuner::is_within_reach(ConstSpan metric, double weight, double highest) const {
  for (int c = 0; c < count(first_diagonal); ++c) {
    const double ratio =
        weight * diagonal_entry(metric, count(first_diagonal), c) / first_diagonal[c];
    if (!(ratio < highest && ratio > 1 / reach)) return false;
  }
  return true;
}

void PenaltyTuner::forget(std::int64_t age) {
  // A shorter run may not yet have got to its balance.
  is_drift_due = is_drift_due || age >= 4 * turn_length;
  has_last = false;
  std::ranges::fill(u, 0);
  std::ranges::fill(v, 0);
  u_size = v_size = allowance = 0;
  lopsided_steps = 0;
  recent = longer = {};
}

}  // namespace edgetune::detail
