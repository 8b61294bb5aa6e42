#pragma once

#include "admm/adaptation.hpp"

namespace edgetune::detail {

/// The range of every search. Below it ADMM only crawls. At 1 it need not converge, and above this
/// the stiffest modes, which shrink by 2 theta - 1, would be slower than those of a million nodes.
inline constexpr double lowest_theta = 0.2;
inline constexpr double highest_theta = 0.998;
/// For the runs from which a start is made. It is safe under constraints, and not far from the
/// best.
inline constexpr double usual_theta = 0.7;

struct Parameters {
  double gamma = 1;
  double theta = 0.5;

  bool operator==(const Parameters&) const = default;
};

/// All that a solver needs to be told. A design is one, and so is each of its rivals.
struct Candidate {
  const Vector& weights() const { return penalties.weights; }

  Penalties penalties;
  Parameters parameters{};
  Kind kind = Kind::design;
  std::string name{};
  bool sampled = false;
  Adaptation adaptation{};
};

}  // namespace edgetune::detail
