// With gamma folded into w, the iteration has the eigenvalue mu for the curvatures Q where
//
//     M(t) = Q + L / t + t W     is singular, for t = (mu - 1) / (mu - 1 + 2 theta).
//
// Here Q is sqrt(alpha beta), the centre of each node's range. Two norms describe M^-1 at one t:
//
//     gain = |k - K^1/2 M^-1 K^1/2|     k = (sqrt beta - sqrt alpha) / (sqrt beta + sqrt alpha)
//     size = |E^1/2 M^-1 E^1/2|         K = 2 k Q,  E = L / |t| + |t| W
//
// The circle criterion asks for a gain below 1, and the size says how fast all this changes with t.
#pragma once

#include <edgetune/curvature.hpp>

#include "spectral/factor.hpp"
#include "spectral/lanczos.hpp"
#include "spectral/laplacian.hpp"

namespace edgetune::detail {

struct Bounds {
  double lower = 0;
  double upper = infinity;
};

class Resolvent {
 public:
  Resolvent(const Laplacian& penalties, const Curvature& curvature,
            std::shared_ptr<const FactorPattern> pattern);

  /// The largest k.
  double spread() const { return largest_entry(spread_); }

  /// Factors M(t). False where that is too unstable to rest a guarantee on.
  bool move_to(Complex t);

  /// These may run at the same time. An upper bound rests on a random start, and is wrong with a
  /// chance below 1e-9. Those of the gain are close enough to show how far it is below 1.
  Bounds gain() const;
  Bounds size() const;

  /// In multiply-adds: what so many factors and Lanczos steps cost, and what it has spent.
  double work_of(double factors, double steps) const {
    return factors * factor_work_ + steps * step_work_;
  }
  double work() const { return work_of(factors_, steps_); }

 private:
  using Signal = std::span<Complex>;
  using Map = FunctionRef<void(Signal from, Signal to)>;

  /// The norm of a complex symmetric matrix. `proposal` turns a lower bound into the upper one
  /// that is to be proved.
  Bounds norm_of(Map matrix, int size, FunctionRef<double(double)> proposal) const;
  void to_incidences(Signal x, Signal y) const;
  void from_incidences(Signal y, Signal x) const;

  const Laplacian& penalties_;
  const Topology& topology_;
  Vector centre_;
  Vector spread_;
  Vector root_radius_;  ///< K^1/2
  Vector root_weight_;  ///< Of each node entry's incidence.
  ComplexFactor factor_;
  Complex t_;
  Complex inverse_scale_;  ///< M^-1 is this times the inverse of what was factored.
  double factor_work_ = 0;
  double step_work_ = 0;
  int factors_ = 0;
  mutable std::atomic<int> steps_ = 0;
};

}  // namespace edgetune::detail
