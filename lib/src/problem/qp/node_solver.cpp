#include "problem/qp/node_solver.hpp"

#include <algorithm>

namespace edgetune::detail {
namespace {

// The damping is far below the least curvature, so that few proximal steps are needed, but it
// keeps the unconstrained minimizer within 1e6 times the size of x, so that rounding stays small.
constexpr double damping_share = 1e-6;
constexpr double farthest_target = 1e6;
constexpr int plain_steps = 3;  // They mostly suffice, and cost less than a slide.
constexpr double proximal_tolerance = 1e-11;
constexpr double most_violation = 1e-9;  // Of the size of the projected point.
/// Under more damping than this, in the cost's own units, a proximal step is lost in rounding.
constexpr double most_damping = 1e5;

}  // namespace

NodeSolver::NodeSolver(const Condensed& qp, ConstSpan shared_units, double cost_unit,
                       Context& context)
    : qp_(qp),
      coordinates_(*qp.coordinates),
      context_(context),
      shared_units_(shared_units.begin(), shared_units.end()),
      cost_unit_(cost_unit),
      target_(coordinates_.size()),
      w_(target_) {}

double NodeSolver::work(const Coordinates& coordinates) {
  constexpr double overhead = 300;
  const double size = coordinates.size();
  const double rows = count(coordinates.inequalities);
  const double projection = size * (rows / 2 + 2 * std::min(rows, size)) + (rows > 0) * overhead;
  return overhead + 2.0 * coordinates.moving * coordinates.shared_basis.rows() +
         (coordinates.flat > 0 ? 4 : 1) * projection;
}

Block NodeSolver::equilibrated(ConstSpan penalty) const {
  const int shared = count(shared_units_);
  Block matrix = count(penalty) == shared ? diagonal_matrix(penalty)
                                          : transposed(square_view(penalty, shared));
  for (int a = 0; a < shared; ++a) {
    for (int b = 0; b < shared; ++b)
      matrix[a][b] *= shared_units_[a] / cost_unit_ * shared_units_[b];
  }
  return matrix;
}

void NodeSolver::set_penalty(ConstSpan penalty) {
  const int shared = count(shared_units_);
  const Block matrix = equilibrated(penalty);
  factorize(matrix);
  root_damping_ = std::sqrt(damping());
  const auto [length, force] = qp_.magnitude;
  if (damping() > most_damping * force / length &&
      norm(ConstSpan(qp_.gradient).last(coordinates_.flat)) > negligible_slope * qp_.slope) {
    throw NumericalError("the penalty is so large that rounding hides the cost");
  }

  response_ = transposed(coordinates_.shared_basis);
  divide_by_factor(response_);
  for (int row = 0; row < response_.rows(); ++row) {
    for (int c = 0; c < shared; ++c) response_[row][c] *= shared_units_[c];
  }

  rest_ = scaled(qp_.gradient, -1);
  Vector held(shared);
  multiply(matrix, qp_.shared_origin.data(), held.data());
  add_transposed(-1, coordinates_.shared_basis, held.data(), rest_.data());
  whiten(column_view(rest_));

  Block normals = coordinates_.normals;
  whiten(normals);
  const std::vector<Projection::Face> faces = active();
  projection_ = Projection(transposed(normals), qp_.lower, qp_.upper);
  projection_.activate(faces);
  std::ranges::fill(w_, 0);
}

void NodeSolver::factorize(ConstView penalty) {
  const Block& basis = coordinates_.shared_basis;
  Block sum(basis.cols(), basis.cols());
  for (int first = 0; first < sum.cols(); first += panel) {
    context_.poll();
    const int width = std::min(panel, sum.cols() - first);
    const Block part = product(penalty, basis.view().columns(first, width), context_);
    copy(gram(basis, part, context_), sum.view().columns(first, width));
  }
  add_scaled(1, coordinates_.hessian.values(), sum.values().data());
  // Under a penalty far below the cost's curvature, rounding may leave the sum indefinite.
  for (const double lift : {1e-15, 1e-13, 0.0}) {
    factor_ = sum;
    if (cholesky(factor_)) return;
    double trace = 0;
    for (int c = 0; c < sum.rows(); ++c) trace += std::abs(sum[c][c]);
    for (int c = 0; c < sum.rows(); ++c) sum[c][c] += lift * trace;
  }
  throw NumericalError("the penalty is so small or so uneven that rounding hides it");
}

double NodeSolver::damping() const {
  double least = infinity;
  for (int c = 0; c < factor_.rows(); ++c) least = std::min(least, square(factor_[c][c]));
  const auto [length, force] = qp_.magnitude;
  return std::max(damping_share * (least < infinity ? least : 0),
                  force / (farthest_target * length));
}

void NodeSolver::divide_by_factor(View columns) const {
  for (int first = 0; first < columns.cols; first += panel) {
    if (first > 0) context_.poll();
    forward_substitute(factor_, columns.columns(first, std::min(panel, columns.cols - first)));
  }
}

void NodeSolver::whiten(View columns) const {
  divide_by_factor({columns.data, coordinates_.moving, columns.cols, columns.stride});
  for (int row = columns.rows - coordinates_.flat; row < columns.rows; ++row) {
    for (int c = 0; c < columns.cols; ++c) columns[row][c] /= root_damping_;
  }
}

void NodeSolver::respond(ConstSpan pull) {
  multiply(response_, pull.data(), target_.data());
  const double inverse = 1 / cost_unit_;
  for (int c = 0; c < coordinates_.moving; ++c) target_[c] *= inverse;
  std::fill(target_.begin() + coordinates_.moving, target_.end(), 0);
}

void NodeSolver::minimize(ConstSpan pull, Span shared) {
  respond(pull);
  add_scaled(1, rest_, target_.data());
  const double negligible_force = negligible_slope * qp_.slope / root_damping_;
  const int most_steps = 100 + 4 * (count(qp_.lower) + count(w_));  // A slide gains a face.
  for (int step = 1;; ++step) {
    const double moved = proximal_step();
    if (moved == 0 || moved <= proximal_tolerance * (norm(w_) + 1e-3 * norm(target_))) break;
    if (step < plain_steps) continue;
    if (moved <= negligible_force) break;
    if (step == most_steps || !std::isfinite(moved)) throw NumericalError("it found no minimizer");
    slide(negligible_force / 2);
  }
  std::ranges::transform(qp_.shared_origin, shared_units_, shared.begin(), std::multiplies());
  add_transposed(1, response_, w_.data(), shared.data());
}

double NodeSolver::proximal_step() {
  const int first_flat = coordinates_.size() - coordinates_.flat;
  for (int c = first_flat; c < count(w_); ++c) target_[c] = rest_[c] + w_[c];
  const double violation = projection_.project(target_, w_, context_);
  if (violation > 0 && violation > most_violation * (norm(target_) + norm(w_)))
    throw NumericalError("it could not meet the constraints");
  double moved = 0;
  for (int c = first_flat; c < count(w_); ++c) moved += square(rest_[c] + w_[c] - target_[c]);
  return std::sqrt(moved);
}

Vector NodeSolver::tangent_descent() {
  Vector descent = rest_;
  for (int c = 0; c < coordinates_.size() - coordinates_.flat; ++c) descent[c] = target_[c] - w_[c];
  // Most of it is normal, and the first pass leaves the rounding error of that part.
  projection_.keep_tangent(descent);
  projection_.keep_tangent(descent);
  return descent;
}

void NodeSolver::slide(double negligible_force) {
  const double noise = std::max(negligible_force, 1e-3 * proximal_tolerance * norm(target_));
  Vector descent = tangent_descent();
  Vector direction = descent;
  for (int step = 0; step < count(w_) && norm(descent) > noise; ++step) {
    const ConstSpan curved = ConstSpan(direction).first(coordinates_.size() - coordinates_.flat);
    const double lowest = dot(descent, direction) / dot(curved, curved);
    const double room = projection_.room_along(w_, direction);
    if (!is_positive(std::min(lowest, room))) return;
    add_scaled(std::min(lowest, room), direction, w_.data());
    if (room <= lowest) return;
    const double before = dot(descent, descent);
    descent = tangent_descent();
    direction = scaled(std::move(direction), dot(descent, descent) / before);
    add_scaled(1, descent, direction.data());
  }
}

Vector NodeSolver::values() const {
  Vector condensed = w_;
  back_substitute(factor_, condensed.data());
  for (double& value : Span(condensed).last(coordinates_.flat)) value /= root_damping_;
  Vector x(qp_.origin.size());
  multiply(coordinates_.basis, condensed.data(), x.data());
  add_scaled(1, qp_.origin, x.data());
  return x;
}

void NodeSolver::differentiate(const std::vector<Projection::Face>& faces, Span direction) {
  projection_.activate(faces);
  respond(direction);
  projection_.keep_tangent(target_);
  std::ranges::fill(direction, 0);
  add_transposed(1, response_, target_.data(), direction.data());
}

}  // namespace edgetune::detail
