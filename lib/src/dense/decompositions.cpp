#include "dense/decompositions.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace edgetune::detail {
namespace {

using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Eigen::MatrixXd to_eigen(const Block& matrix) {
  return Eigen::Map<const RowMajor>(matrix[0], matrix.rows(), matrix.cols());
}

Block to_block(const Eigen::MatrixXd& matrix) {
  Block block(static_cast<int>(matrix.rows()), static_cast<int>(matrix.cols()));
  Eigen::Map<RowMajor>(block[0], block.rows(), block.cols()) = matrix;
  return block;
}

void require_success(Eigen::ComputationInfo info) {
  if (info != Eigen::Success) throw NumericalError("a dense decomposition failed");
}

}  // namespace

SymmetricEigen symmetric_eigen(const Block& matrix) {
  if (matrix.rows() == 0) return {};
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(to_eigen(matrix));
  require_success(solver.info());
  const Eigen::VectorXd values = solver.eigenvalues().reverse();
  return {Vector(values.begin(), values.end()),
          to_block(solver.eigenvectors().rowwise().reverse())};
}

std::vector<std::complex<double>> general_eigenvalues(const Block& matrix) {
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(to_eigen(matrix), false);
  require_success(solver.info());
  return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
}

void solve_positive_definite(const Block& matrix, std::span<double> right_side) {
  const Eigen::LLT<Eigen::MatrixXd> factor(to_eigen(matrix));
  require_success(factor.info());
  Eigen::Map<Eigen::VectorXd> vector(right_side.data(), count(right_side));
  factor.solveInPlace(vector);
}

Block whitening(const Block& gram, double independence) {
  // Gram-Schmidt in the inner product of `gram`. Eigen's pivoted Cholesky would reorder the
  // columns, and the first ones matter most.
  const Eigen::MatrixXd products = to_eigen(gram);
  Eigen::MatrixXd transform = Eigen::MatrixXd::Zero(gram.rows(), gram.rows());
  Eigen::Index kept = 0;
  for (int c = 0; c < gram.rows(); ++c) {
    const auto earlier = transform.topLeftCorner(c, kept);
    const Eigen::VectorXd overlap = earlier.transpose() * products.col(c).head(c);
    const double remainder = products(c, c) - overlap.squaredNorm();
    if (!(remainder > independence * std::abs(products(c, c)))) continue;
    transform.col(kept).head(c) = -(earlier * overlap);
    transform(c, kept) = 1;
    transform.col(kept++) /= std::sqrt(remainder);
  }
  return to_block(transform.leftCols(kept));
}

}  // namespace edgetune::detail
