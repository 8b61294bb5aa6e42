#include "spectral/lanczos.hpp"

#include <algorithm>

#include "support/lanes.hpp"

namespace edgetune::detail {
namespace {

void normalize(Vector& x, int size) {
  const double squares = std::inner_product(x.begin(), x.begin() + size, x.begin(), 0.0);
  x = scaled(std::move(x), 1 / std::sqrt(squares));
}

/// The pivots of shift - T for a tridiagonal T. False unless all are positive.
bool factor_above(double shift, const Vector& diagonal, const Vector& off, Vector& pivots) {
  for (int i = 0; i < count(diagonal); ++i) {
    pivots[i] = shift - diagonal[i] - (i > 0 ? square(off[i - 1]) / pivots[i - 1] : 0);
    if (!(pivots[i] > 0)) return false;
  }
  return true;
}

}  // namespace

Lanczos::Lanczos(const SymmetricOperator& matrix, Vector start, Context& context)
    : matrix_(matrix),
      context_(context),
      start_(std::move(start)),
      previous_(start_.size()),
      current_(start_),
      next_(start_.size()) {
  normalize(current_, matrix.size);
}

/// next -= factor * x, and then its product with `other`, in one pass.
double Lanczos::subtract_then_dot(double factor, const Vector& x, const Vector& other) {
  return context_.sum_ranges(matrix_.size, 2.0 * matrix_.size, [&](int begin, int end) {
    double total = 0;
    const auto pass = [&, factor, from = x.data(), with = other.data(),
                       y = next_.data()]<class Row>(Row sum, int i) {
      for (; i + Row::width <= end; i += Row::width) {
        (Row::load(y + i) - factor * Row::load(from + i)).store(y + i);
        sum += Row::load(y + i) * Row::load(with + i);
      }
      total += sum.sum();
      return i;
    };
    vectorized([&] { pass(Lanes<1>{}, pass(Lanes<8>{}, begin)); });
    return total;
  });
}

void Lanczos::step() {
  context_.poll();
  matrix_.apply(current_, next_);
  const double last = off_diagonal_.empty() ? 0 : off_diagonal_.back();
  const double along = subtract_then_dot(last, previous_, current_);
  const double rest = std::sqrt(subtract_then_dot(along, current_, next_));
  if (!std::isfinite(rest)) throw NumericalError("the Lanczos iteration overflowed");
  matrix_.norm = std::max(matrix_.norm, std::abs(along) + last + rest);
  diagonal_.push_back(along);
  off_diagonal_.push_back(rest);
  std::swap(previous_, current_);
  std::swap(current_, next_);
  if (rest > 0) current_ = scaled(std::move(current_), 1 / rest);
}

/// Bisection for the tridiagonal matrix's top eigenvalue, then inverse iteration for its vector.
void Lanczos::update_ritz_pair() {
  const int size = count(diagonal_);
  Vector pivots(size);
  double low = -2 * matrix_.norm;
  double high = 2 * matrix_.norm;
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = (low + high) / 2;
    (factor_above(middle, diagonal_, off_diagonal_, pivots) ? high : low) = middle;
  }
  factor_above(high, diagonal_, off_diagonal_, pivots);
  Vector& s = coordinates_;
  s.assign(size, 1);
  for (int repeat = 0; repeat < 2; ++repeat) {
    for (int i = 1; i < size; ++i) s[i] += off_diagonal_[i - 1] / pivots[i - 1] * s[i - 1];
    for (int i = size - 1; i >= 0; --i) {
      s[i] = (s[i] + (i + 1 < size ? off_diagonal_[i] * s[i + 1] : 0)) / pivots[i];
    }
    normalize(s, size);
  }
  value_ = high;
  residual_ = off_diagonal_.back() * std::abs(s.back());
  if (std::isnan(residual_)) throw NumericalError("the Lanczos iteration overflowed");
}

bool Lanczos::run_until(FunctionRef<bool()> is_done, int most_steps) {
  while (count(diagonal_) < most_steps) {
    const int next_check = std::min(most_steps, 1 + count(diagonal_) * 17 / 16);
    do {
      step();
    } while (count(diagonal_) < next_check && off_diagonal_.back() > noise());
    update_ritz_pair();
    if (is_done()) return true;
  }
  return false;
}

bool Lanczos::run(double tolerance, int most_steps) {
  return run_until([&] { return residual_ <= std::max(tolerance * std::abs(value_), noise()); },
                   most_steps);
}

/// The Lanczos polynomials p_j are orthonormal under the start's shares, and rise beyond the top
/// Ritz value. So the share there is at most 1 / sum p_j(level)^2 (Chebyshev, Markov, Stieltjes).
double Lanczos::share_above(double level) const {
  Vector pivots(diagonal_.size());
  if (!factor_above(level, diagonal_, off_diagonal_, pivots)) return 1;
  double polynomial = 1;
  double squares = 1;
  for (int j = 0; j < count(pivots); ++j) {
    polynomial *= pivots[j] / off_diagonal_[j];
    squares += square(polynomial);
  }
  return 1 / squares;
}

Vector Lanczos::ritz_vector() const {
  Lanczos again(matrix_, start_, context_);
  Vector total(start_.size());
  for (const double coordinate : coordinates_) {
    for (int i = 0; i < matrix_.size; ++i) total[i] += coordinate * again.current_[i];
    again.step();
  }
  normalize(total, matrix_.size);
  return total;
}

}  // namespace edgetune::detail
