// Maximizes a function of the spectrum's two ends and the degrees, by L-BFGS on soft versions of
// them, which sharpen from one stage to the next.
#pragma once

#include "design/spectral/spectral_plan.hpp"
#include "evaluate/space.hpp"
#include "rate/objectives.hpp"

namespace edgetune::detail {

/// Blocks of vectors whose energies are the gradients of the soft ends.
struct Embeddings {
  ConstView low;
  ConstView high;  ///< Empty where the goal has no use for lambda_max.
};

/// What to maximize. It must not depend on the scale of the weights.
class SpectralGoal {
 public:
  struct Slopes {
    double log_value;
    Exponents exponents;  ///< Its derivatives by the logarithms of the figures.
  };

  virtual ~SpectralGoal() = default;
  virtual std::string_view name() const = 0;
  virtual bool uses_lambda_max() const = 0;
  /// A maximum within it is as soft as the figures. At infinite sharpness it is the true value.
  virtual Slopes at(const Spectrum& ends, double sharpness) const = 0;

  virtual SpectralPlan effort(const Topology& topology) const {
    return plan_spectral_search(topology, has_upper_bound());
  }

  virtual bool has_upper_bound() const { return false; }
  /// A value that no weights pass. The search for it may end at `good_enough`.
  virtual double upper_bound(const Topology& /*topology*/, const Embeddings& /*modes*/,
                             double /*good_enough*/, int /*evaluations*/) const {
    return not_a_number;
  }

  double value(const Spectrum& ends) const { return std::exp(at(ends, infinity).log_value); }
};

struct SpectralDesign {
  Vector weights;
  double value = 0;  ///< The true objective. Weights are replaced only by ones that beat it.
  double upper_bound = not_a_number;
  Status status = Status::effort_limit;
};

/// Each improves `best` in place, so that a stop keeps the best weights that were measured.
void search_spectral(const DesignSpace& space, Objective objective, SpectralDesign& best);
void search_spectral(const DesignSpace& space, const SpectralGoal& goal, const Vector& start,
                     SpectralDesign& best);
/// Goes on from `best`, and lets the weights of symmetric pairs turn negative. It needs an exact
/// factor.
void search_any_sign(const DesignSpace& space, const SpectralGoal& goal, SpectralDesign& best);

/// The goal's bound from the modes of these weights, without a search.
double bound_from(const DesignSpace& space, const SpectralGoal& goal, const Vector& weights);

}  // namespace edgetune::detail
