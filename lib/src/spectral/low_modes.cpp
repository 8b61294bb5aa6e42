#include "spectral/low_modes.hpp"

#include <algorithm>

#include "dense/decompositions.hpp"

namespace edgetune::detail {

LowModes::LowModes(Solver& solver, int size)
    : solver_(solver),
      laplacian_(solver.laplacian()),
      random_(laplacian_.context().random(Stream::start_vectors)) {
  resize(size);
}

bool LowModes::spans_everything() const {
  return 4 * size_ >= laplacian_.topology().nodes;
}

void LowModes::resize(int size) {
  const Topology& topology = laplacian_.topology();
  const int kept = std::min(size_, size);
  size_ = std::min(size, topology.nodes - 1);
  if (spans_everything()) size_ = topology.nodes - 1;
  // A lone mode gets a fourth column of zeros, as the kernels do four in the time of one.
  Block wider = topology.block(spans_everything() ? size_ : std::max(3 * size_, 4));
  fill_randomly(wider.view().columns(0, size_), random_);
  if (kept > 0) copy(basis_.view().columns(0, kept), wider);
  basis_ = std::move(wider);
  image_ = topology.block(basis_.cols());
}

bool LowModes::compute(const Vector& mass, const Goal& goal) {
  if (spans_everything()) {
    fill(basis_, 0);
    for (int c = 0; c < size_; ++c) basis_[c][c] = 1;
    project(size_, mass);
    laplacian_.fill_hubs(vectors());
    return true;
  }
  // A mode that has come down from above since the last call may be orthogonal to all in hand.
  // A random vector in place of the first step finds it.
  const View random_columns = basis_.view().columns(size_, std::min(size_, 4));
  fill_randomly(random_columns, random_);
  center_columns(random_columns, mass);
  scale_rows(random_columns, mass, random_columns);
  solver_.precondition(random_columns, random_columns);
  project(size_ + random_columns.cols, mass);
  for (int step = 0; step < goal.most_steps; ++step) {
    if (expand(mass, goal.focus) <= goal.tolerance && step > 0) return true;
    project(step == 0 ? 2 * size_ : basis_.cols(), mass);
  }
  laplacian_.fill_hubs(vectors());
  return false;
}

/// Rayleigh-Ritz on the first columns of the basis.
void LowModes::project(int columns, const Vector& mass) {
  Context& context = laplacian_.context();
  const View basis = basis_.view().columns(0, columns);
  const View image = image_.view().columns(0, columns);
  center_columns(basis, mass);
  laplacian_.apply(basis, image);
  const Block whiten = whitening(gram(basis, image, context), spans_everything() ? 0 : 1e-9);
  if (whiten.cols() < size_) throw NumericalError("the weights span too many orders of magnitude");
  context.poll();
  scale_rows(basis, mass, image);
  const Block whitened = product(gram(basis, image, context), whiten, context);
  SymmetricEigen ritz = symmetric_eigen(gram(whiten, whitened, context));
  ritz.values.resize(size_);
  values_ = std::move(ritz.values);
  const Block mixture = product(whiten, ritz.vectors.view().columns(0, size_), context);

  context.poll();
  fill(image_, 0);
  const View modes = image_.view().columns(0, size_);
  if (columns > size_) {
    const View steps = image_.view().columns(2 * size_, size_);
    add_product(basis.columns(size_, columns - size_),
                {mixture[size_], columns - size_, size_, size_}, steps, context);
    copy(steps, modes);
  }
  add_product(basis.columns(0, size_), {mixture[0], size_, size_, size_}, modes, context);
  std::swap(basis_, image_);
}

/// Puts the preconditioned residuals into the basis, and returns their weighted mean size.
double LowModes::expand(const Vector& mass, double focus) {
  const View modes = vectors();
  const View residuals = image_.view().columns(0, size_);
  const View corrections = basis_.view().columns(size_, size_);
  laplacian_.apply(modes, residuals);
  scale_rows(modes, mass, corrections);
  values_ = column_products(modes, corrections);
  const Vector energies = column_products(modes, residuals);
  for (int r = 0; r < size_; ++r) values_[r] /= energies[r];
  mix_columns(scaled(values_, -1), residuals, Vector(size_, 1), corrections);
  solver_.precondition(residuals, corrections);

  const Vector sizes = column_products(residuals, corrections);
  double total = std::abs(sizes[0]) / square(values_[0]);
  double total_share = 1;
  for (int r = 1; r < size_ && focus < infinity; ++r) {
    const double share = std::pow(values_[r] / values_[0], focus);
    total += share * std::abs(sizes[r]) / square(values_[r]);
    total_share += share;
  }
  return total / total_share;
}

}  // namespace edgetune::detail
