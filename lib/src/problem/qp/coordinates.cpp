#include <Eigen/Core>
#include <Eigen/Householder>
#include <Eigen/SparseCore>

#include "problem/qp/rounding.hpp"

namespace edgetune::detail {
namespace {

using Eigen::indexing::all;
using Matrix = Eigen::MatrixXd;

constexpr double dependence = 1e-11;  // The sine below which a direction adds nothing.
constexpr double flatness = 1e-11;    // The share of its curvature that a flat direction keeps.
constexpr double hessian_noise = 1e-13;

Block to_block(const Matrix& matrix) {
  return transposed({matrix.data(), static_cast<int>(matrix.cols()),
                     static_cast<int>(matrix.rows()), matrix.rows()});
}

Matrix times(const Matrix& a, const Matrix& b, Context& context) {
  Matrix result(a.rows(), b.cols());
  for (Eigen::Index first = 0; first < b.cols(); first += panel) {
    context.poll();
    const Eigen::Index width = std::min<Eigen::Index>(panel, b.cols() - first);
    result.middleCols(first, width).noalias() = a * b.middleCols(first, width);
  }
  return result;
}

/// An orthonormal basis whose first `rank` vectors span the columns of a matrix, by Householder's
/// QR with the longest remaining column as the pivot.
struct Subspace {
  Subspace(Matrix columns, Context& context)
      : qr(std::move(columns)),
        order(indices(static_cast<int>(qr.cols()))),
        basis(Matrix::Identity(qr.rows(), qr.rows())) {
    Eigen::VectorXd factors(qr.cols());
    Eigen::VectorXd room(qr.cols());
    for (; rank < std::min(qr.rows(), qr.cols()); ++rank) {
      context.poll();
      auto rest = qr.bottomRightCorner(qr.rows() - rank, qr.cols() - rank);
      Eigen::Index pivot = 0;
      if (!(rest.colwise().squaredNorm().maxCoeff(&pivot) > square(dependence))) break;
      qr.col(rank).swap(qr.col(rank + pivot));
      std::swap(order[rank], order[rank + pivot]);
      double sine = 0;
      rest.col(0).makeHouseholderInPlace(factors[rank], sine);
      rest(0, 0) = sine;
      rest.rightCols(rest.cols() - 1)
          .applyHouseholderOnTheLeft(rest.col(0).tail(rest.rows() - 1), factors[rank], room.data());
    }
    for (Eigen::Index first = (rank - 1) / panel * panel; rank > 0 && first >= 0; first -= panel) {
      context.poll();
      const Eigen::Index size = qr.rows() - first;
      const Matrix vectors =
          qr.block(first, first, size, std::min<Eigen::Index>(panel, rank - first));
      const Eigen::VectorXd own_factors = factors.segment(first, vectors.cols());
      basis.bottomRightCorner(size, size)
          .applyOnTheLeft(Eigen::householderSequence(vectors, own_factors));
    }
  }

  Matrix inside() const { return basis.leftCols(rank); }
  Matrix outside() const { return basis.rightCols(basis.cols() - rank); }

  /// From b to the shortest x with columns^T x = b. It passes over the dependent columns.
  Matrix shortest_solutions(Context& context) const {
    Matrix kept = inside().transpose();
    for (Eigen::Index first = 0; first < kept.cols(); first += panel) {
      context.poll();
      qr.topLeftCorner(rank, rank)
          .triangularView<Eigen::Upper>()
          .solveInPlace(kept.middleCols(first, std::min<Eigen::Index>(panel, kept.cols() - first)));
    }
    Matrix solutions = Matrix::Zero(basis.rows(), qr.cols());
    for (int c = 0; c < rank; ++c) solutions.col(order[c]) = kept.row(c);
    return solutions;
  }

  Matrix qr;  ///< On its diagonal is each pivot's sine with those before it.
  std::vector<int> order;
  Matrix basis;
  int rank = 0;
};

/// Recombines the columns of `basis`, whose Hessian is given, so that it becomes the identity on
/// the first ones and zero on the rest. Returns how many are flat. This is Cholesky's method with
/// the pivot that has kept the largest share of its curvature, so that units do not matter.
int whiten(Matrix hessian, double noise, Matrix& basis, Context& context) {
  const int size = static_cast<int>(hessian.rows());
  Eigen::VectorXd original = hessian.diagonal().array().max(noise / flatness);
  int curved = 0;
  for (; curved < size; ++curved) {
    context.poll();
    const int rest = size - curved - 1;
    Eigen::Index pivot = 0;
    const auto kept = hessian.diagonal().cwiseQuotient(original).tail(rest + 1);
    if (!(noise > 0 && kept.maxCoeff(&pivot) > flatness)) break;
    pivot += curved;
    hessian.row(curved).swap(hessian.row(pivot));
    hessian.col(curved).swap(hessian.col(pivot));
    basis.col(curved).swap(basis.col(pivot));
    std::swap(original[curved], original[pivot]);

    const double root = std::sqrt(hessian(curved, curved));
    const Eigen::VectorXd coupling = hessian.col(curved).tail(rest) / root;
    basis.col(curved) /= root;
    for (int c = 0; c < rest; ++c) {
      if (coupling[c] == 0) continue;
      hessian.col(curved + 1 + c).tail(rest) -= coupling[c] * coupling;
      basis.col(curved + 1 + c) -= coupling[c] * basis.col(curved);
    }
  }
  return size - curved;
}

Eigen::SparseMatrix<double> to_sparse(const SparseMatrix& matrix, int rows, int columns) {
  std::vector<Eigen::Triplet<double>> entries;
  for_each_entry(matrix, [&](int i, int j, double value) { entries.emplace_back(i, j, value); });
  Eigen::SparseMatrix<double> sparse(rows, columns);
  sparse.setFromTriplets(entries.begin(), entries.end());
  return sparse;
}

}  // namespace

Coordinates::Coordinates(const Quadratic& qp, std::span<const int> shared_places, Context& context)
    : P(qp.P), A(qp.A), row_lengths(qp.constraint_count()) {
  const int size = qp.size();
  const Eigen::SparseMatrix<double> rows = to_sparse(*A, qp.constraint_count(), size);
  const Eigen::SparseMatrix<double> columns = rows.transpose();
  for (int row = 0; row < qp.constraint_count(); ++row) {
    const double length = columns.col(row).norm();
    row_lengths[row] = length > 0 ? length : 1;
    if (qp.is_equality(row)) equalities.push_back(row);
  }

  Matrix fixed(size, count(equalities));
  for (int e = 0; e < count(equalities); ++e) {
    fixed.col(e) = columns.col(equalities[e]) / row_lengths[equalities[e]];
  }
  const Subspace constrained(std::move(fixed), context);
  particular = to_block(constrained.shortest_solutions(context));
  for (int c = 0; c < constrained.rank; ++c) {
    if (std::abs(constrained.qr(c, c)) > coarsest_rounding) continue;
    nearly_dependent.push_back(equalities[constrained.order[c]]);
  }
  const Matrix free = constrained.outside();

  const std::vector<int> shared(shared_places.begin(), shared_places.end());
  const Subspace visible(free(shared, all).transpose(), context);
  Matrix seen = times(free, visible.inside(), context);
  Matrix unseen = times(free, visible.outside(), context);
  unseen(shared, all).setZero();

  const Eigen::SparseMatrix<double> curvature =
      to_sparse(*P, size, size).selfadjointView<Eigen::Upper>();
  const double noise = size == 0 ? 0 : hessian_noise * curvature.diagonal().maxCoeff();
  flat = whiten(times(unseen.transpose(), curvature * unseen, context), noise, unseen, context);
  const Matrix curved = unseen.leftCols(unseen.cols() - flat);
  seen -= times(curved, times(curved.transpose(), curvature * seen, context), context);

  moving = visible.rank;
  Matrix whole(size, free.cols());
  whole.leftCols(moving) = seen;
  whole.rightCols(unseen.cols()) = unseen;
  basis = to_block(whole);
  shared_basis = to_block(seen(shared, all));
  hessian = to_block(times(seen.transpose(), curvature * seen, context));

  const Matrix reach = rows * free;
  for (int row = 0; row < qp.constraint_count(); ++row) {
    const bool can_change =
        reach.cols() > 0 && reach.row(row).norm() > dependence * row_lengths[row];
    if (can_change && !qp.is_equality(row)) inequalities.push_back(row);
  }
  normals = to_block(Matrix(rows * whole)(inequalities, all).transpose());
}

bool Coordinates::fit(const Quadratic& qp) const {
  if (qp.P != P || qp.A != A || qp.constraint_count() != count(row_lengths)) return false;
  std::vector<int> own;
  for (int row = 0; row < qp.constraint_count(); ++row) {
    if (qp.is_equality(row)) own.push_back(row);
  }
  return own == equalities;
}

}  // namespace edgetune::detail
