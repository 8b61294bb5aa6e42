// Anderson acceleration of type II. An iteration takes the state a to g, with the residual f = g -
// a. For the latest changes dG and dF of those, the next one starts from
//
//     a = g - dG c        c = argmin |f - dF c|
//
// A step that raises the residual is undone. It has cost an iteration all the same.
#include "evaluate/rivals/makers.hpp"

namespace edgetune::detail {
namespace {

constexpr int memory = 10;
constexpr double ridge = 1e-10;  // Of the trace.

/// The penalties are uniform, so their norm is the plain one.
class Anderson {
 public:
  void operator()(Whadmm& whadmm, int /*iterations*/) {
    Vector next = whadmm.state();
    Vector residual = next;
    if (start_.empty()) {
      residual = scaled(whadmm.step(), 2 * whadmm.method().theta);
    } else {
      add_scaled(-1, start_, residual.data());
    }
    if (is_extrapolated_ && !(norm(residual) <= norm(residual_))) return undo(whadmm);
    if (!residual_.empty()) remember(next, residual);
    next_ = std::move(next);
    residual_ = std::move(residual);
    start_ = next_;
    is_extrapolated_ = extrapolate();
    whadmm.set_state(start_);
  }

 private:
  /// Goes back to the plain step, and forgets the history that misled.
  void undo(Whadmm& whadmm) {
    whadmm.set_state(start_ = next_);
    is_extrapolated_ = false;
    stored_ = 0;
  }

  void remember(const Vector& next, const Vector& residual) {
    const int slot = stored_++ % memory;
    state_changes_.reshape(memory, count(next));
    residual_changes_.reshape(memory, count(next));
    for (int e = 0; e < count(next); ++e) {
      state_changes_[slot][e] = next[e] - next_[e];
      residual_changes_[slot][e] = residual[e] - residual_[e];
    }
    for (int other = 0; other < std::min(stored_, memory); ++other)
      gram_[slot][other] = gram_[other][slot] =
          dot(row_of(residual_changes_, slot), row_of(residual_changes_, other));
  }

  bool extrapolate() {
    const int size = std::min(stored_, memory);
    if (size == 0) return false;
    const auto first_rows = [&](const Block& all) {
      return ConstView{all[0], size, all.cols(), all.cols()};
    };
    Block factor = gram_;
    const View normal{factor[0], size, size, memory};
    double trace = 0;
    for (int k = 0; k < size; ++k) trace += normal[k][k];
    for (int k = 0; k < size; ++k) normal[k][k] += ridge * trace;
    if (!cholesky(normal)) return false;
    Vector shares(size);
    multiply(first_rows(residual_changes_), residual_.data(), shares.data());
    forward_substitute(normal, column_view(shares));
    back_substitute(normal, shares.data());
    add_transposed(-1, first_rows(state_changes_), shares.data(), start_.data());
    return true;
  }

  Vector start_;     ///< a
  Vector next_;      ///< g, of the latest step that was kept
  Vector residual_;  ///< g - a, of the same
  Block state_changes_;
  Block residual_changes_;
  Block gram_{memory, memory};
  int stored_ = 0;
  bool is_extrapolated_ = false;
};

}  // namespace

Variants anderson_acceleration(const Subject& subject) {
  return {{.penalties = uniform_weights(subject).at(0).penalties,
           .name = "Anderson",
           .adaptation = Anderson()}};
}

}  // namespace edgetune::detail
