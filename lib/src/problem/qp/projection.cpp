#include "problem/qp/projection.hpp"

#include <algorithm>

#include "support/lanes.hpp"

namespace edgetune::detail {
namespace {

constexpr double rounding = 2e-14;      // Relative to the size of c.
constexpr double independence = 1e-10;  // The least sine between a normal and the active ones.

}  // namespace

Projection::Projection(Block normals, Vector lower, Vector upper)
    : normals_(std::move(normals)),
      lower_(std::move(lower)),
      upper_(std::move(upper)),
      basis_(std::min(normals_.rows(), normals_.cols()), normals_.cols()),
      factor_(basis_.rows(), basis_.rows()),
      offsets_(basis_.rows()),
      multipliers_(basis_.rows()),
      along_(basis_.rows()),
      overlaps_(basis_.rows()),
      across_(normals_.cols()),
      safe_until_(normals_.rows(), -1),
      last_(normals_.cols()) {
  for (int row = 0; row < normals_.rows(); ++row) {
    const double inverse = 1 / norm(row_of(normals_, row));
    for (int c = 0; c < normals_.cols(); ++c) normals_[row][c] *= inverse;
    lower_[row] *= inverse;
    upper_[row] *= inverse;
  }
}

double Projection::project(ConstSpan c, Span w, Context& context) {
  if (normals_.rows() == 0) {
    std::ranges::copy(c, w.begin());
    return 0;
  }
  const double tolerance = rounding * norm(c);
  double left = 0;
  // Each pass raises the dual objective, so only rounding could use up the passes.
  for (int passes = 10 * (normals_.rows() + normals_.cols()) + 100; true; --passes) {
    settle(c, w, tolerance);
    const Violation worst = worst_violation(w);
    if (worst.size <= std::max(2 * left, tolerance + rounding * norm(w))) return left;
    if (passes == 0) return worst.size;
    if (normals_.cols() > 50) context.poll();  // A small pass is quicker than the clock.
    if (!enforce(worst)) left = worst.size;
  }
}

/// Solves for the active faces, and lets go of those that would have to pull.
void Projection::settle(ConstSpan c, Span w, double tolerance) {
  while (true) {
    const Span multipliers = Span(multipliers_).first(active_.size());
    multiply(basis(), c.data(), multipliers.data());
    for (int k = 0; k < count(active_); ++k) multipliers[k] -= offsets_[k];
    std::ranges::copy(c, w.begin());
    add_transposed(-1, basis(), multipliers.data(), w.data());
    back_substitute(factor(), multipliers.data());
    const auto least = std::ranges::min_element(multipliers);
    if (least == multipliers.end() || *least >= -tolerance) return;
    remove(static_cast<int>(least - multipliers.begin()));
  }
}

Projection::Violation Projection::worst_violation(ConstSpan w) {
  Violation worst{{}, 0};
  vectorized([&] {
    add_scaled(-1, w, last_.data());
    travelled_ += norm(last_);
    std::ranges::copy(w, last_.begin());
    for (int row = 0; row < normals_.rows(); ++row) {
      if (travelled_ < safe_until_[row]) continue;
      const double value = dot(row_of(normals_, row), w);
      const double excess = std::max(value - upper_[row], lower_[row] - value);
      safe_until_[row] = travelled_ - excess;
      if (excess > worst.size) worst = {{row, value > upper_[row] ? 1 : -1}, excess};
    }
  });
  return worst;
}

/// Raises the face's multiplier until it holds, and drops each face whose own falls to 0 on the
/// way. False where no step can reduce the violation.
bool Projection::enforce(Violation violation) {
  while (true) {
    const double length = split(violation.face);
    const double full_step = length > independence ? violation.size / square(length) : infinity;
    Vector falls(along_.begin(), along_.begin() + count(active_));
    back_substitute(factor(), falls.data());
    double step = full_step;
    int blocking = -1;
    for (int k = 0; k < count(falls); ++k) {
      if (falls[k] <= independence || multipliers_[k] >= step * falls[k]) continue;
      step = std::max(multipliers_[k], 0.0) / falls[k];
      blocking = k;
    }
    if (step == infinity) return false;
    if (blocking < 0) {
      add(violation.face, length);
      return true;
    }
    add_scaled(-step, falls, multipliers_.data());
    violation.size -= step * square(length);
    remove(blocking);
  }
}

/// Splits the face's normal into `along_` and `across_`, and returns the length of the latter.
double Projection::split(Face face) {
  for (int c = 0; c < count(across_); ++c) across_[c] = face.side * normals_[face.row][c];
  std::ranges::fill(along_, 0);
  // Gram-Schmidt loses orthogonality once, but not twice.
  for (int pass = 0; pass < 2; ++pass) {
    multiply(basis(), across_.data(), overlaps_.data());
    add_transposed(-1, basis(), overlaps_.data(), across_.data());
    add_scaled(1, ConstSpan(overlaps_).first(active_.size()), along_.data());
  }
  return count(active_) < basis_.rows() ? norm(across_) : 0;
}

void Projection::add(Face face, double length) {
  const int k = count(active_);
  for (int c = 0; c < count(across_); ++c) basis_[k][c] = across_[c] / length;
  std::copy_n(along_.begin(), k, factor_[k]);
  factor_[k][k] = length;
  offsets_[k] = (offset_of(face) - dot(ConstSpan(along_).first(k), offsets_)) / length;
  safe_until_[face.row] = infinity;
  active_.push_back(face);
}

/// Without that row L has one entry above its diagonal in each later row. Rotations remove them.
void Projection::remove(int place) {
  safe_until_[active_[place].row] = -1;
  active_.erase(active_.begin() + place);
  const int size = count(active_);
  for (int k = place; k < size; ++k) {
    std::copy_n(factor_[k + 1], k + 2, factor_[k]);
    multipliers_[k] = multipliers_[k + 1];
  }
  for (int k = place; k < size; ++k) {
    const double length = std::sqrt(square(factor_[k][k]) + square(factor_[k][k + 1]));
    const auto rotate = [cosine = factor_[k][k] / length, sine = factor_[k][k + 1] / length](
                            double& a, double& b) {
      const double first = cosine * a + sine * b;
      b = cosine * b - sine * a;
      a = first;
    };
    for (int row = k; row < size; ++row) rotate(factor_[row][k], factor_[row][k + 1]);
    for (int c = 0; c < basis_.cols(); ++c) rotate(basis_[k][c], basis_[k + 1][c]);
    rotate(offsets_[k], offsets_[k + 1]);
  }
}

void Projection::activate(const std::vector<Face>& faces) {
  if (faces == active_) return;
  for (int k = count(active_) - 1; k >= 0; --k) {
    if (std::ranges::find(faces, active_[k]) == faces.end()) remove(k);
  }
  for (const Face face : faces) {
    if (std::ranges::find(active_, face) != active_.end()) continue;
    if (const double length = split(face); length > independence) add(face, length);
  }
}

void Projection::keep_tangent(Span direction) {
  multiply(basis(), direction.data(), along_.data());
  add_transposed(-1, basis(), along_.data(), direction.data());
}

double Projection::room_along(ConstSpan w, ConstSpan direction) const {
  const double parallel = independence * norm(direction);
  double room = infinity;
  for (int row = 0; row < normals_.rows(); ++row) {
    const double speed = dot(row_of(normals_, row), direction);
    if (std::abs(speed) <= parallel) continue;
    const double bound = speed > 0 ? upper_[row] : lower_[row];
    room = std::min(room, (bound - dot(row_of(normals_, row), w)) / speed);
  }
  return std::max(room, 0.0);
}

}  // namespace edgetune::detail
