// What the resolvent's norms at one point prove about the points around it. If t and 1 / t change
// by a factor within 1 +- eta, then M changes by E^1/2 U E^1/2 with |U| <= eta. So M stays regular
// while eta * size < 1, and the size bounds the gain's second derivative. docs/model.md has the
// argument.
#pragma once

#include "rate/resolvent.hpp"

namespace edgetune::detail {

/// mu = (1 - gap) e^(i angle), in the upper half plane. The lower half is its mirror image.
struct PolarPoint {
  double gap;
  double angle;
};

/// A part of a ring, between two gaps and two angles.
struct RingSector {
  PolarPoint centre() const { return {(outer + inner) / 2, (first + last) / 2}; }
  double depth() const { return inner - outer; }
  double width() const { return (1 - outer) * (last - first); }

  double outer;
  double inner;
  double first;
  double last;
};

struct ResolventSample {
  PolarPoint at;
  Bounds gain;
  Bounds size;
};

class Coverage {
 public:
  Coverage(double theta, double spread) : theta_(theta), spread_(spread) {}

  Complex t_at(PolarPoint point) const;

  /// Past this angle Re t >= 0 on all circles between the two gaps, and the criterion holds there
  /// whatever the weights.
  double last_angle(double outer, double inner) const;

  bool excludes_poles(const ResolventSample& sample, const RingSector& sector) const;

  /// No gain on the arc between two samples of one circle exceeds this. If it is finite, the arc
  /// has no pole.
  double highest_gain(const ResolventSample& first, const ResolventSample& last) const;

 private:
  double theta_;
  double spread_;
};

}  // namespace edgetune::detail
