#include "design/spectral/soft_spectrum.hpp"

#include <algorithm>

#include "support/budget.hpp"

namespace edgetune::detail {
namespace {

constexpr int panel_width = 8;

/// The block of low modes starts at one or two vector registers, and doubles while its
/// orthogonalization costs no more than the solves.
int first_low_modes(int nodes) {
  return nodes < 20'000 ? 8 : 4;
}
bool affords_low_modes(int nodes, int modes) {
  return nodes * square(modes) <= 6e6;
}

/// A sharpness is a whole number, so a few squarings do the work of std::pow.
double power(double base, double sharpness) {
  double result = 1;
  for (auto bits = static_cast<unsigned>(sharpness); bits != 0; bits /= 2, base *= base) {
    if (bits % 2 != 0) result *= base;
  }
  return result;
}

}  // namespace

ValueAndGradient soft_maximum(std::span<const double> values, double sharpness) {
  const double largest = *std::max_element(values.begin(), values.end());
  const double negligible = largest * std::exp(-40 / sharpness);
  Vector gradient(values.size());
  double total = 0;
  for (int i = 0; i < count(values); ++i) {
    if (values[i] <= negligible) continue;
    const double share = power(values[i] / largest, sharpness);
    total += share;
    gradient[i] = share / values[i];
  }
  return {std::log(largest) + std::log(total) / sharpness, scaled(std::move(gradient), 1 / total)};
}

SoftLambda2::SoftLambda2(const Laplacian& laplacian)
    : solver_(laplacian),
      modes_(solver_, first_low_modes(laplacian.topology().nodes)),
      ones_(laplacian.topology().nodes, 1) {}

ValueAndGradient SoftLambda2::evaluate(double sharpness) {
  solver_.follow_small_change();
  if (!solver_.is_semidefinite()) return {not_a_number};
  find_cluster(sharpness);
  const auto [log_inverse, by_inverse] = soft_maximum(modes_.values(), sharpness);
  weigh_modes(by_inverse);
  return {-log_inverse, solver_.laplacian().energy_gradient(embedding_)};
}

/// Grows the block until its last mode has next to no share in the mean.
void SoftLambda2::find_cluster(double sharpness) {
  constexpr double negligible_share = 0.05;
  const int nodes = count(ones_);
  // A rough solve only costs the search some progress: what it returns is measured afresh.
  const LowModes::Goal goal{.tolerance = (solver_.is_exact() ? 1e-4 : 1e-2) / sharpness,
                            .focus = sharpness / 2,
                            .most_steps = 30};
  while (true) {
    modes_.compute(ones_, goal);
    const double last_share = std::pow(modes_.values().back() / modes_.values().front(), sharpness);
    const bool can_grow = modes_.size() < nodes - 1 && affords_low_modes(nodes, 2 * modes_.size());
    if (!(last_share > negligible_share && can_grow)) return;
    modes_.resize(2 * modes_.size());
  }
}

/// A mode has x^T L x = 1, so its energy gradient is that of its log lambda.
void SoftLambda2::weigh_modes(const Vector& by_inverse) {
  Vector root_shares(modes_.size());
  for (int r = 0; r < modes_.size(); ++r) {
    root_shares[r] = std::sqrt(by_inverse[r] * modes_.values()[r]);
  }
  embedding_.reshape(modes_.vectors().rows, modes_.size());
  mix_columns(Vector(modes_.size(), 0), embedding_, root_shares, modes_.vectors());
}

SoftLambdaMax::SoftLambdaMax(const Laplacian& laplacian, double sharpness, double lambda_max,
                             int probe_count, Random random)
    : laplacian_(laplacian) {
  // T(lambda_max) = cosh(growth) stands far above the ripple of all other eigenvalues together.
  constexpr double dominance = 300;
  const double growth = std::acosh(std::sqrt(dominance * laplacian.topology().nodes));
  degree_ = static_cast<int>(std::ceil(std::sqrt(sharpness * growth / 2)));
  cutoff_ = 2 * lambda_max / (1 + std::cosh(growth / degree_));

  const Block probes = draw_probes(probe_count, random);
  const int width = std::min(probes.cols(), panel_width);
  const Block zero = laplacian.topology().block(width);
  for (int first = 0; first < probes.cols(); first += width) {
    Panel& panel = panels_.emplace_back(Panel{std::vector(degree_ + 1, zero), {zero, zero, zero}});
    copy(probes.view().columns(first, std::min(width, probes.cols() - first)), panel.terms[0]);
  }
}

/// Columns Z whose Z Z^T is the identity, exactly or on average.
Block SoftLambdaMax::draw_probes(int sampled, Random random) const {
  const Topology& topology = laplacian_.topology();
  Block probes = topology.block(sampled > 0 ? sampled : (topology.nodes + 7) / 8 * 8);
  for (int i = 0; i < topology.nodes; ++i) {
    if (sampled == 0) probes[i][i] = 1;
    std::generate_n(probes[i], sampled, [&] { return random.sign() / std::sqrt(sampled); });
  }
  return probes;
}

ValueAndGradient SoftLambdaMax::evaluate(FunctionRef<void()> beside) {
  laplacian_.context().parallel_for(count(panels_) + 1, [&](int task) {
    if (task == count(panels_)) return beside();
    sample_trace(panels_[task]);
    differentiate_trace(panels_[task]);
  });
  double trace = 0;
  Vector by_arc(laplacian_.topology().arcs().size());
  for (const Panel& panel : panels_) {
    trace += panel.trace;
    for (int k = 0; k < count(by_arc); ++k) by_arc[k] += panel.by_arc[k];
  }
  if (!(trace > 1 && std::isfinite(trace + sum(by_arc)))) return {not_a_number, Vector()};
  // T(lambda) = cosh(degree * angle), where lambda = cutoff (1 + cosh(angle)) / 2.
  const double angle = std::acosh(std::sqrt(trace)) / degree_;
  const double by_trace =
      std::tanh(angle / 2) / (2 * degree_ * std::sqrt(trace) * std::sqrt(trace - 1));
  return {std::log(cutoff_ * (1 + std::cosh(angle)) / 2),
          laplacian_.weight_gradient(scaled(std::move(by_arc), by_trace))};
}

Block SoftLambdaMax::embedding() const {
  const int width = panels_[0].terms[0].cols();
  Block all = laplacian_.topology().block(width * count(panels_));
  for (int p = 0; p < count(panels_); ++p)
    copy(panels_[p].terms.back(), all.view().columns(p * width, width));
  return all;
}

/// |T(L) Z|^2, by Chebyshev's recurrence.
void SoftLambdaMax::sample_trace(Panel& panel) const {
  auto& terms = panel.terms;
  Block& zero = panel.adjoints[0];
  fill(zero, 0);
  recur(terms[0], zero, 1, terms[1]);
  for (int j = 1; j < degree_; ++j) recur(terms[j], terms[j - 1], 2, terms[j + 1]);
  panel.trace = sum(column_products(terms[degree_], terms[degree_]));
}

/// The adjoints follow the same recurrence, backwards.
void SoftLambdaMax::differentiate_trace(Panel& panel) const {
  auto& [later, adjoint, earlier] = panel.adjoints;
  fill(later, 0);
  copy(panel.terms[degree_], adjoint);
  panel.by_arc.assign(laplacian_.topology().arcs().size(), 0);
  for (int j = degree_; j >= 1; --j) {
    recur(adjoint, later, 2, earlier);
    // Term j has factor * (2 L / cutoff) of term j - 1, and the square doubles it.
    const double factor = j == 1 ? 1 : 2;
    laplacian_.add_sensitivity(adjoint, panel.terms[j - 1], 4 * factor / cutoff_, panel.by_arc);
    std::swap(later, adjoint);
    std::swap(adjoint, earlier);
  }
}

/// next = factor * (2 L / cutoff - I) current - previous, on the nodes.
void SoftLambdaMax::recur(View current, ConstView previous, double factor, View next) const {
  laplacian_.context().poll();
  laplacian_.fill_hubs(current);
  for_each_panel(next.cols, [&]<class Row>(Row, int column) {
    const Stencil rows = laplacian_.stencil();
    const ConstView x = current.columns(column, Row::width);
    const ConstView old = previous.columns(column, Row::width);
    const View to = next.columns(column, Row::width);
    const double own = factor;
    const double across = 2 * factor / cutoff_;
    for (int i = 0, nodes = laplacian_.topology().nodes; i < nodes; ++i) {
      (across * rows.imbalance<Row>(i, x) - own * Row::load(x[i]) - Row::load(old[i])).store(to[i]);
    }
  });
}

}  // namespace edgetune::detail
