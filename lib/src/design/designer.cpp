#include "design/designer.hpp"

#include "design/refinement.hpp"
#include "design/smooth.hpp"
#include "design/spectral_search.hpp"
#include "evaluate/tuner.hpp"
#include "rate/objectives.hpp"

namespace edgetune::detail {
namespace {

/// Runs a function when it goes out of scope, also when a stop unwinds the stack.
template <class Function>
struct Finally {
  Function function;
  ~Finally() { function(); }
};
template <class Function>
Finally(Function) -> Finally<Function>;

}  // namespace

Designer::Designer(const DesignSpace& space, Rivals& rivals, const Conditions& conditions)
    : space_(space), topology_(space.topology), rivals_(rivals), conditions_(conditions) {
  adopt(space.project(Vector(space.groups.members.size(), 1)));
}

void Designer::adopt(Vector weights) {
  const Parameters guess = rough_guess(Laplacian(topology_, weights), conditions_);
  best_ = {std::move(weights), guess};
  is_tuned_ = false;
}

void Designer::search(Objective objective) {
  try {
    if (is_spectral(objective)) return search_spectral(objective);
    smooth();
    tune();
    rivals_.take_faster(best_);
    refine();
    rivals_.take_unless_outrun(best_);
  } catch (const NumericalError&) {
    // A solver ran out of steps on some trial weights. The best measured ones still stand.
    status_ = Status::numerical_failure;
  }
}

void Designer::smooth() {
  Vector weights = best_.weights;
  const Finally keep{[&] { adopt(std::move(weights)); }};
  detail::smooth(space_, typical_curvatures(topology_, conditions_.curvature),
                 smoothing_steps(topology_), weights);
}

void Designer::tune(std::optional<double> gamma) {
  if (is_tuned_) return;
  topology_.context.begin("tuning gamma and theta");
  try {
    best_.parameters = first_guess(Laplacian(topology_, best_.weights), conditions_);
  } catch (const NumericalError&) {
    status_ = Status::numerical_failure;  // The rough guess will do for a start.
  }
  is_tuned_ = true;
  detail::tune(space_, best_.weights, conditions_, {gamma, conditions_.theta, conditions_.limits()},
               best_.parameters);
}

void Designer::refine() {
  if (!detail::refine(space_, conditions_, best_) && status_ == Status::converged)
    status_ = Status::effort_limit;
}

void Designer::search_spectral(Objective objective) {
  SpectralDesign found{.weights = best_.weights};
  const Finally keep{[&] {
    adopt(std::move(found.weights));
    status_ = found.status;
    upper_bound_ = found.upper_bound;
  }};
  rivals_.for_each_spectrum([&](const Vector& weights, const Spectrum& spectrum) {
    const double value = objective_value(objective, spectrum);
    if (value > found.value) found = {weights, value};
  });
  detail::search_spectral(space_, objective, found);
}

}  // namespace edgetune::detail
