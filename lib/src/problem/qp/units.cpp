#include "problem/qp/units.hpp"

#include <Eigen/SparseCholesky>

#include <algorithm>

namespace edgetune::detail {
namespace {

constexpr int sampled_instances = 4;
constexpr int reweightings = 6;
constexpr double anchor = 1e-9;  // Where the data leave a unit free, it stays the user's.

/// How far the row's bounds keep A x from 0.
double forced_distance(const Quadratic& qp, int row) {
  return std::max({qp.l[row], -qp.u[row], 0.0});
}

/// A datum, whose equilibrated size is value * unit[above]^power / unit[below].
struct Datum {
  double log_size(const Eigen::VectorXd& logs) const {
    return log_value + power * logs[above] - logs[below];
  }

  /// A datum far below 1 is harmless, and may be the noise of rounding, so it has little say. A
  /// range says nothing until the rest has shown that it is near.
  double weight(const Eigen::VectorXd& logs, bool is_first_fit) const {
    constexpr double harmless = -2;
    const double size = log_size(logs);
    if (is_range && (is_first_fit || size < -std::log(far_bound))) return 0;
    return is_first_fit || size > harmless ? share : share * square(harmless / size);
  }

  double log_value;
  int above;
  int power;
  int below;
  double share;
  bool is_range;
};

/// The unknowns are the logarithms of the units: of the variables, of the cost, of the number 1,
/// which stays 0, and of the rows.
class UnitFit {
 public:
  explicit UnitFit(const Holdings& holdings)
      : holdings_(holdings), cost_(holdings.variable_count), one_(cost_ + 1), size_(one_ + 1) {}

  void add_node(int node, const Quadratic& qp, double share) {
    const auto at = holdings_.of(node);
    const auto [rows, is_new] = first_rows_.try_emplace({node, qp.A.get(), count(qp.l)}, size_);
    const int first = rows->second;
    if (is_new) {
      size_ += qp.constraint_count();
      for_each_entry(*qp.A, [&](int row, int j, double a) { add(a, at[j], 1, first + row, 1); });
    }
    // The diagonal of a semidefinite matrix bounds the rest.
    for_each_entry(*qp.P,
                   [&](int i, int j, double p) { add(i == j ? p : 0, at[j], 2, cost_, share); });
    for (int j = 0; j < qp.size(); ++j) add(qp.q[j], at[j], 1, cost_, share);
    for (int row = 0; row < qp.constraint_count(); ++row) {
      add(forced_distance(qp, row), one_, 0, first + row, share);
      if (qp.is_equality(row)) continue;
      add(1 / std::max(-qp.l[row], qp.u[row]), first + row, 1, one_, share, true);
    }
  }

  Units solve(Context& context) const {
    Eigen::VectorXd logs = Eigen::VectorXd::Zero(size_);
    Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factor;
    for (int fit = 0; fit <= reweightings; ++fit) {
      context.poll();
      const auto [matrix, right] = normal_equations(logs, fit == 0);
      if (fit == 0) factor.analyzePattern(matrix);
      factor.factorize(matrix);
      logs = factor.solve(right);
    }
    const Eigen::VectorXd units = logs.array().exp();
    return {{units.begin(), units.begin() + cost_}, units[cost_]};
  }

 private:
  void add(double value, int above, int power, int below, double share, bool is_range = false) {
    if (!is_positive(std::abs(value))) return;
    data_.push_back({std::log(std::abs(value)), above, power, below, share, is_range});
  }

  std::pair<Eigen::SparseMatrix<double>, Eigen::VectorXd> normal_equations(
      const Eigen::VectorXd& logs, bool is_first_fit) const {
    std::vector<Eigen::Triplet<double>> lower;
    Eigen::VectorXd diagonal = Eigen::VectorXd::Constant(size_, anchor);
    Eigen::VectorXd right = Eigen::VectorXd::Zero(size_);
    for (const Datum& datum : data_) {
      const double weight = datum.weight(logs, is_first_fit);
      diagonal[datum.above] += weight * square(datum.power);
      diagonal[datum.below] += weight;
      right[datum.above] -= weight * datum.power * datum.log_value;
      right[datum.below] += weight * datum.log_value;
      if (datum.above != one_ && datum.below != one_)
        lower.emplace_back(datum.below, datum.above, -weight * datum.power);
    }
    right[one_] = 0;
    for (int k = 0; k < size_; ++k) lower.emplace_back(k, k, diagonal[k]);
    Eigen::SparseMatrix<double> matrix(size_, size_);
    matrix.setFromTriplets(lower.begin(), lower.end());
    return {matrix, right};
  }

  const Holdings& holdings_;
  int cost_;
  int one_;
  int size_;
  std::map<std::tuple<int, const SparseMatrix*, int>, int> first_rows_;
  std::vector<Datum> data_;
};

/// The largest entries of q and of P.
std::pair<double, double> slope_and_curvature(const Quadratics& nodes) {
  double slope = 0;
  double curvature = 0;
  for (const Quadratic& qp : nodes) {
    slope = std::max(slope, largest_entry(qp.q));
    curvature = std::max(curvature, largest_entry(qp.P->values));
  }
  return {slope, curvature};
}

}  // namespace

Units find_units(const Holdings& holdings, const InstanceTable& instances, Context& context) {
  UnitFit fit(holdings);
  const int sampled = std::min(count(instances), sampled_instances);
  for (const int k : spread_over(count(instances), sampled)) {
    const Quadratics nodes = instances[k];
    for (int node = 0; node < count(nodes); ++node) fit.add_node(node, nodes[node], 1.0 / sampled);
  }
  return fit.solve(context);
}

std::shared_ptr<const SparseMatrix> Equilibration::hessian_of(int node, const Quadratic& qp) {
  auto& known = hessians_[{node, qp.P}];
  if (known) return known;
  SparseMatrix P;
  for_each_entry(*qp.P, [&](int i, int j, double value) {
    add_entry(P, i, j, value * unit_of(node, i) / units_.cost * unit_of(node, j));
  });
  return known = std::make_shared<SparseMatrix>(std::move(P));
}

const Equilibration::Rows& Equilibration::rows_of(int node, const Quadratic& qp) {
  Rows& known = rows_[{node, qp.A}];
  if (!known.A) {
    known.units.resize(qp.constraint_count());
    for_each_entry(*qp.A, [&](int row, int j, double value) {
      known.units[row] = std::max(known.units[row], std::abs(value) * unit_of(node, j));
    });
    SparseMatrix A;
    for_each_entry(*qp.A, [&](int row, int j, double value) {
      if (value != 0) add_entry(A, row, j, value * unit_of(node, j) / known.units[row]);
    });
    known.A = std::make_shared<SparseMatrix>(std::move(A));
  }
  known.units.resize(std::max(count(known.units), qp.constraint_count()));
  return known;
}

Quadratics Equilibration::apply(const Quadratics& nodes) {
  Quadratics result = nodes;
  for (int node = 0; node < count(nodes); ++node) {
    Quadratic& qp = result[node];
    const Rows& rows = rows_of(node, qp);
    qp.P = hessian_of(node, qp);
    qp.A = rows.A;
    for (int j = 0; j < qp.size(); ++j) qp.q[j] *= unit_of(node, j) / units_.cost;
    for (int row = 0; row < qp.constraint_count(); ++row) {
      if (rows.units[row] > 0) {
        qp.l[row] /= rows.units[row];
        qp.u[row] /= rows.units[row];
      } else if (forced_distance(qp, row) == 0) {
        std::tie(qp.l[row], qp.u[row]) = std::pair(-infinity, infinity);  // An empty row.
      }
    }
  }
  return result;
}

/// x is as long as the constraints force it to be, or as the cost pulls it until the nearer bounds
/// stop it.
Magnitude magnitude_of(const Quadratics& nodes) {
  double forced = 0;
  Vector bounds;
  for (const Quadratic& qp : nodes) {
    for (int row = 0; row < qp.constraint_count(); ++row) {
      forced = std::max(forced, forced_distance(qp, row));
      for (const double room : {-qp.l[row], qp.u[row]}) {
        if (room > 0 && room < square(far_bound)) bounds.push_back(room);
      }
    }
  }
  std::ranges::sort(bounds);
  const double room = bounds.empty() ? infinity : bounds[bounds.size() / 10];
  const auto [slope, curvature] = slope_and_curvature(nodes);
  const double pulled = std::min(room, curvature > 0 ? slope / curvature : infinity);
  const double length = std::max(forced, pulled < infinity ? pulled : 0);
  return magnitude_at(nodes, length > 0 ? length : 1);
}

Magnitude magnitude_at(const Quadratics& nodes, double length) {
  const auto [slope, curvature] = slope_and_curvature(nodes);
  const double force = std::max(slope, curvature * length);
  return {length, force > 0 ? force : 1};
}

}  // namespace edgetune::detail
