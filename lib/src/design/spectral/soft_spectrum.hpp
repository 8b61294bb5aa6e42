// At the best weights both extreme eigenvalues are multiple, and so is the largest degree. There
// they have no gradient. These stand-ins are smooth means of the whole end, which approach the
// extreme as their `sharpness` grows. Each gives a logarithm and its gradient by the weights.
#pragma once

#include <edgetune/rate.hpp>

#include "spectral/low_modes.hpp"

namespace edgetune::detail {

/// (sum lambda^-p)^(-1/p) over a block of low modes, which grows with their cluster.
class SoftLambda2 {
 public:
  explicit SoftLambda2(const Laplacian& laplacian);

  /// NaN where negative weights have made L indefinite.
  ValueAndGradient evaluate(double sharpness);

  /// The last evaluation's modes, weighted so that their energy gradient is its gradient.
  const Block& embedding() const { return embedding_; }
  Solver& solver() { return solver_; }

 private:
  void find_cluster(double sharpness);
  void weigh_modes(const Vector& by_inverse);

  Solver solver_;
  LowModes modes_;
  Vector ones_;
  Block embedding_;
};

/// The lambda at which T(lambda)^2 = tr T(L)^2, for a Chebyshev polynomial T that is small on all
/// but the top of the spectrum. The trace is sampled, so a cluster of any size costs the same, and
/// sharpness p takes about sqrt(2 p) products where a power of L would take p / 2.
class SoftLambdaMax {
 public:
  /// `lambda_max` is that of the present weights, and later ones should stay near it.
  SoftLambdaMax(const Laplacian& laplacian, double sharpness, double lambda_max, int probe_count,
                Random random);

  /// `beside` is other work, which the threads share with the panels of probes.
  ValueAndGradient evaluate(FunctionRef<void()> beside = [] {});

  /// The last evaluation's filtered probes, which lie in the top of the spectrum.
  Block embedding() const;

 private:
  /// A cache line of probes. The trace and its gradient are sums over these.
  struct Panel {
    std::vector<Block> terms;  ///< T_j(L) applied to the probes.
    std::array<Block, 3> adjoints{};
    double trace = 0;
    Vector by_arc{};  ///< The gradient of its trace.
  };

  Block draw_probes(int sampled, Random random) const;
  void sample_trace(Panel& panel) const;
  void differentiate_trace(Panel& panel) const;
  void recur(View current, ConstView previous, double factor, View next) const;

  const Laplacian& laplacian_;
  int degree_;
  double cutoff_;  ///< |T| <= 1 below this.
  std::vector<Panel> panels_;
};

/// log (sum v^p)^(1/p) for a whole sharpness p, and its gradient by the values v.
ValueAndGradient soft_maximum(std::span<const double> values, double sharpness);

}  // namespace edgetune::detail
