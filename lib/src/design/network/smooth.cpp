#include "design/network/smooth.hpp"

#include <algorithm>

#include "dense/decompositions.hpp"
#include "spectral/solver.hpp"
#include "support/budget.hpp"

namespace edgetune::detail {
namespace {

/// The smooth start's slow modes, and its probes. On a large network more gain under 1%.
int smoothing_columns(int nodes) {
  return nodes < 20'000 ? 16 : 8;
}

constexpr double solve_tolerance = 3e-2;

/// Estimates the trace's gradient: exactly on a subspace of slow modes, and by random probes on
/// the rest. The solves that it needs also improve the subspace, so it needs no eigen-solver.
class TraceGradient {
 public:
  TraceGradient(Solver& solver, const Vector& curvatures)
      : solver_(solver),
        context_(solver.laplacian().context()),
        mass_(curvatures),
        random_(context_.random(Stream::probes)),
        columns_(smoothing_columns(count(curvatures))),
        tests_(solver.laplacian().topology().block(2 * columns_)),
        scratch_(tests_.rows(), columns_) {
    fill_randomly(tests_, random_);
  }

  Vector estimate() {
    draw_tests();
    for (int power = 0; power < 2; ++power) {
      center_columns(tests_, mass_);
      scale_rows(tests_, mass_, tests_);
      solver_.solve(tests_, tests_, solve_tolerance);
    }
    return solver_.laplacian().energy_gradient(tests_);
  }

 private:
  void draw_tests() {
    const View slow = tests_.view().columns(0, columns_);
    const View probes = tests_.view().columns(columns_, columns_);
    const View scratch = scratch_;
    center_columns(slow, mass_);
    scale_rows(slow, mass_, scratch);
    const Block whiten = whitening(gram(slow, scratch, context_), 1e-12);
    const int rank = whiten.cols();
    copy(slow, scratch);
    fill(slow, 0);
    add_product(scratch, whiten, slow.columns(0, rank), context_);
    // Directions that the solves have squeezed out start afresh, and sit this step out.
    fill_randomly(slow.columns(rank, columns_ - rank), random_);
    const View fresh = slow.columns(rank, columns_ - rank);
    mix_columns(Vector(fresh.cols, 1e-12), fresh, Vector(fresh.cols, 0), fresh);

    context_.poll();
    for (int i = 0; i < count(mass_); ++i) {
      const double size = 1 / std::sqrt(columns_ * mass_[i]);
      std::generate_n(probes[i], columns_, [&] { return size * random_.sign(); });
    }
    scale_rows(slow, mass_, scratch);
    Block overlap = gram(scratch, probes, context_);
    for (double& value : overlap.values()) value = -value;
    add_product(slow, overlap, probes, context_);
  }

  Solver& solver_;
  Context& context_;
  const Vector& mass_;
  Random random_;
  int columns_;  ///< Of slow modes, and again of probes.
  Block tests_;
  Block scratch_;
};

}  // namespace

void smooth(const DesignSpace& space, const Vector& curvatures, int steps, Vector& weights,
            Fixed fixed) {
  Context& context = space.topology.context;
  context.begin("smoothing the weights");
  const Vector mass = scaled(curvatures, 1 / mean(curvatures));
  Laplacian laplacian(space.topology, weights);
  Solver solver(laplacian);
  TraceGradient trace(solver, mass);
  for (int step = 0; step < steps; ++step) {
    context.advance(static_cast<double>(step) / steps);
    if (step > 0) {
      laplacian.set_weights(weights);
      solver.follow_small_change();
    }
    Vector next = trace.estimate();
    space.constrain(next);
    for (int k = 0; k < count(next); ++k) next[k] = weights[k] * std::sqrt(std::sqrt(next[k]));
    if (fixed == Fixed::each_degree) next = levelled(space.groups, std::move(next));
    next = space.project(std::move(next));
    for (double& weight : next) weight = std::max(weight, least_weight);
    weights = space.project(std::move(next));
  }
}

}  // namespace edgetune::detail
