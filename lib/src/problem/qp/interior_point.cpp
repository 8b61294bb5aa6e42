#include "problem/qp/interior_point.hpp"

#include <Eigen/SparseCholesky>

#include <algorithm>

namespace edgetune::detail {
namespace {

using Sparse = Eigen::SparseMatrix<double>;
using Entries = std::vector<Eigen::Triplet<double>>;
using Factor = Eigen::SimplicialLDLT<Sparse, Eigen::Upper>;
using Eigen::ArrayXd;
using Eigen::VectorXd;

constexpr int most_steps = 150;
constexpr int patience = 12;    // Steps without a better point.
constexpr double goal = 1e-14;  // x is only as exact as the root of s z.
constexpr double accurate = 1e-12;
constexpr double acceptable = 1e-8;
constexpr double shortest = 1e-3;        // The error of a shorter x is absolute.
constexpr double regularization = 1e-9;  // Lets any order of pivots do; refinement removes it.

Sparse from_entries(const Entries& entries, Eigen::Index size) {
  Sparse matrix(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

double largest(const VectorXd& values) {
  return values.size() == 0 ? 0 : values.cwiseAbs().maxCoeff();
}

/// The optimality conditions of min x^T P x / 2 + q^T x over G x + s = h, in good units:
///
///     [P G^T; G 0] (x, z) + (0, s) = (-q, h)
///
/// The equalities come first and have s = 0. The rest have s, z >= 0 and s z = 0.
struct Conditions {
  explicit Conditions(const Quadratic& qp) : variables(qp.size()) {
    Vector sides = scaled(qp.q, -1);
    std::vector<std::vector<std::pair<int, double>>> uses(qp.constraint_count());
    const auto add_side = [&](int row, double sign, double bound) {
      uses[row].emplace_back(count(sides), sign);
      sides.push_back(sign * bound);
    };
    for (int row = 0; row < qp.constraint_count(); ++row) {
      if (qp.is_equality(row)) add_side(row, 1, qp.u[row]);
    }
    first_inequality = count(sides);
    for (int row = 0; row < qp.constraint_count(); ++row) {
      if (!qp.is_equality(row) && std::isfinite(qp.u[row])) add_side(row, 1, qp.u[row]);
      if (!qp.is_equality(row) && std::isfinite(qp.l[row])) add_side(row, -1, qp.l[row]);
    }
    right = Eigen::Map<const VectorXd>(sides.data(), count(sides));

    Entries entries;
    for (int k = 0; k < count(sides); ++k) entries.emplace_back(k, k, 0);
    for_each_entry(*qp.P, [&](int i, int j, double value) { entries.emplace_back(i, j, value); });
    for_each_entry(*qp.A, [&](int row, int column, double value) {
      for (const auto& [side, sign] : uses[row]) entries.emplace_back(column, side, sign * value);
    });
    upper = from_entries(entries, right.size());
    units = VectorXd::Ones(right.size());
    for (int round = 0; round < 3; ++round) {
      normalize_cost();
      for (int pass = 0; pass < 4; ++pass) equilibrate();
    }
  }

  template <class Visit>
  void for_each_stored(const Visit& visit) {
    for (int column = 0; column < upper.outerSize(); ++column) {
      for (Sparse::InnerIterator at(upper, column); at; ++at)
        visit(at.row(), column, at.valueRef());
    }
  }

  /// One pass of Ruiz's method, which brings each row's largest entry towards 1.
  void equilibrate() {
    ArrayXd peaks = ArrayXd::Zero(right.size());
    for_each_stored([&](auto i, auto j, double value) {
      for (const Eigen::Index k : {i, Eigen::Index{j}})
        peaks[k] = std::max(peaks[k], std::abs(value));
    });
    const ArrayXd factors = (peaks > 0).select(peaks.rsqrt(), 1);
    for_each_stored([&](auto i, auto j, double& value) { value *= factors[i] * factors[j]; });
    right.array() *= factors;
    units.array() *= factors;
  }

  void normalize_cost() {
    const double size = std::max(largest(upper.diagonal()), largest(right.head(variables)));
    if (size == 0 || first_inequality == right.size()) return;
    for_each_stored([&](auto /*i*/, auto j, double& value) { value /= j < variables ? size : 1; });
    right.head(variables) /= size;
  }

  VectorXd times(const VectorXd& point) const {
    return upper.selfadjointView<Eigen::Upper>() * point;
  }

  int variables;
  int first_inequality;
  Sparse upper;
  VectorXd right;
  VectorXd units;
};

class InteriorPoint {
 public:
  InteriorPoint(const Quadratic& qp, Random random)
      : system_(qp),
        size_(system_.right.size()),
        inequalities_(size_ - system_.first_inequality),
        barrier_(ArrayXd::NullaryExpr(inequalities_, [&] { return random.uniform(0.5, 1.5); })),
        point_(VectorXd::Zero(size_)) {
    factor_.analyzePattern(system_.upper);
    for (int c = 0; c < system_.variables; ++c) point_[c] = random.uniform(-1, 1);
    factorize(ArrayXd::Ones(inequalities_));
    point_ += solve(system_.right - system_.times(point_));
    slack_ = made_positive(-duals());
    point_.tail(inequalities_) = made_positive(duals());
  }

  /// The largest of the relative residuals and the relative complementarity.
  double error() const {
    const int variables = system_.variables;
    const VectorXd rest = residual();
    ArrayXd row_sizes = ArrayXd::Constant(size_ - variables, lengths());
    row_sizes.tail(inequalities_) += slack_;
    return std::max({largest(rest.head(variables)) / forces(),
                     largest(rest.tail(size_ - variables).array() / row_sizes),
                     largest(slack_ * duals()) / (forces() * lengths())});
  }

  /// False where the factorization fails.
  bool step() {
    if (!factorize(slack_ / duals())) return false;
    const ArrayXd products = slack_ * duals();
    Direction direction = newton(-products);
    if (!no_barrier()) {
      const double reach = longest_step(direction);
      const ArrayXd by_dual = direction.point.tail(inequalities_);
      const double hoped =
          ((slack_ + reach * direction.slack) * (duals() + reach * by_dual)).mean();
      const double centre = hoped * square(hoped / products.mean());
      direction = newton(centre * barrier_ - products - reach * direction.slack * by_dual);
    }
    const double length = no_barrier() ? 1 : 0.995 * longest_step(direction);
    point_ += length * direction.point;
    slack_ += length * direction.slack;
    return point_.allFinite();
  }

  Vector x() const {
    const VectorXd x = point_.cwiseProduct(system_.units).head(system_.variables);
    return {x.begin(), x.end()};
  }

 private:
  struct Direction {
    VectorXd point;
    ArrayXd slack;
  };

  bool no_barrier() const { return inequalities_ == 0; }
  double lengths() const { return std::max(largest(point_.head(system_.variables)), shortest); }
  double forces() const {
    return std::max({largest(system_.right.head(system_.variables)),
                     largest(point_.tail(size_ - system_.variables)), 1e-6 * lengths()});
  }
  ArrayXd duals() const { return point_.tail(inequalities_); }

  static ArrayXd made_positive(const ArrayXd& values) {
    return values.size() == 0 ? values : values + (1 + std::max(0.0, -1.5 * values.minCoeff()));
  }

  VectorXd residual() const {
    VectorXd rest = system_.right - system_.times(point_);
    rest.tail(inequalities_).array() -= slack_;
    return rest;
  }

  bool factorize(const ArrayXd& compliance) {
    compliance_ = compliance;
    // The lift on x is a force per length, and that on z its inverse.
    const double stiffness = std::clamp(forces() / lengths(), 1e-4, 1.0);
    for (double lift = regularization; lift < 1e-3; lift *= 100) {
      VectorXd shift = VectorXd::Constant(size_, -lift);
      shift.head(system_.variables).setConstant(lift * stiffness);
      shift.tail(inequalities_).array() -= compliance;
      Sparse shifted = system_.upper;
      shifted.diagonal() += shift;
      factor_.factorize(shifted);
      if (factor_.info() != Eigen::Success) continue;
      if ((factor_.vectorD().array() > 0).count() == system_.variables) return true;
    }
    return false;
  }

  VectorXd solve(const VectorXd& right) const {
    VectorXd solution = VectorXd::Zero(size_);
    VectorXd rest = right;
    for (int pass = 0; pass < 6 && factor_.info() == Eigen::Success; ++pass) {
      const VectorXd next = solution + factor_.solve(rest);
      VectorXd next_rest = right - system_.times(next);
      next_rest.tail(inequalities_).array() += compliance_ * next.tail(inequalities_).array();
      if (pass > 0 && !(largest(next_rest) < 0.5 * largest(rest))) break;
      solution = next;
      rest = next_rest;
      if (largest(rest) <= 1e-10 * largest(right)) break;
    }
    return solution;
  }

  /// The step that removes the residual, and changes each product s z by `wanted`.
  Direction newton(const ArrayXd& wanted) const {
    VectorXd right = residual();
    right.tail(inequalities_).array() -= wanted / duals();
    const VectorXd change = solve(right);
    return {change, (wanted - slack_ * change.tail(inequalities_).array()) / duals()};
  }

  double longest_step(const Direction& direction) const {
    const ArrayXd by_dual = direction.point.tail(inequalities_);
    return 1 /
           std::max({1.0, (-direction.slack / slack_).maxCoeff(), (-by_dual / duals()).maxCoeff()});
  }

  Conditions system_;
  Eigen::Index size_;
  Eigen::Index inequalities_;
  ArrayXd barrier_;
  VectorXd point_;
  ArrayXd slack_;
  ArrayXd compliance_;  ///< s / z
  Factor factor_;
};

}  // namespace

std::optional<Vector> solve_by_interior_point(const Quadratic& qp, Random random,
                                              Context& context) {
  constexpr double farthest = 1e11;  // Every residual is small beside a point that runs away.
  InteriorPoint method(qp, random);
  std::optional<Vector> best;
  double least = acceptable;
  for (int step = 0, waited = 0; step < most_steps && least > goal && waited < patience; ++step) {
    context.poll();
    if (!method.step() || norm(method.x()) > farthest) break;
    const double error = method.error();
    waited = best && error > least / 2 ? waited + (least < accurate ? 4 : 1) : 0;
    if (error < least) {
      least = error;
      best = method.x();
    }
  }
  return best;
}

bool is_positive_semidefinite(const SparseMatrix& upper, int size, double allowance) {
  Vector diagonal(size);
  for_each_entry(upper, [&](int i, int j, double value) { diagonal[i] += i == j ? value : 0; });
  const double noise = size == 0 ? 0 : 1e-14 * std::ranges::max(diagonal);
  Entries entries;
  for (int c = 0; c < size; ++c) {
    entries.emplace_back(c, c, allowance * std::abs(diagonal[c]) + std::max(noise, 1e-300));
  }
  for_each_entry(upper, [&](int i, int j, double value) { entries.emplace_back(i, j, value); });
  const Factor factor(from_entries(entries, size));
  return size == 0 || (factor.info() == Eigen::Success && (factor.vectorD().array() > 0).all());
}

}  // namespace edgetune::detail
