#include "rate/global.hpp"

#include <algorithm>
#include <queue>

#include "rate/certificate.hpp"
#include "rate/coverage.hpp"
#include "spectral/analysis.hpp"

namespace edgetune::detail {
namespace {

// These are shares of the gap.
constexpr double margin = 0.02;      // The circle keeps this far from a point that fails.
constexpr double resolution = 1e-4;  // What is this small and still unproved counts as failed.

constexpr int samples_between_climbs = 300;
constexpr int samples_remembered = 500;

class CircleSearch {
 public:
  CircleSearch(Resolvent& resolvent, double theta, double most_work, Context& context)
      : resolvent_(resolvent),
        coverage_(theta, resolvent.spread()),
        most_work_(most_work),
        context_(context),
        failure_{mass_gap(theta), 0} {}

  /// No pole lies outside the circle of `pole_free_gap`.
  double run(double pole_free_gap) {
    for (double outer = pole_free_gap; outer < goal(); outer *= 2) exclude_poles(outer, 2 * outer);
    while (resolvent_.spread() > 0 && !circle_passes()) {
    }
    return goal();
  }

 private:
  double goal() const { return (1 - margin) * failure_.gap; }

  /// (d) on one ring, as far as the goal.
  void exclude_poles(double outer, double inner) {
    // The outermost sector comes first, and of those about as far out, the smallest. So the search
    // closes in on one pole, whose circle then settles the others.
    const auto rank = [=](const RingSector& sector) {
      return std::pair(std::floor(2 * sector.outer / (margin * outer)),
                       sector.depth() + sector.width());
    };
    const auto is_later = [=](const auto& a, const auto& b) { return rank(a) > rank(b); };
    std::priority_queue<RingSector, std::vector<RingSector>, decltype(is_later)> open(is_later);
    open.push({outer, inner, 0, coverage_.last_angle(outer, std::min(inner, goal()))});
    while (!open.empty()) {
      RingSector sector = open.top();
      open.pop();
      sector.inner = std::min(sector.inner, goal());
      if (sector.depth() <= 0 || is_covered(sector)) continue;
      const ResolventSample sample = samples_.emplace_back(sample_at(sector.centre()));
      if (sample.gain.lower >= 1) retreat_from(sample.at);
      if (count(samples_) % samples_between_climbs == 0) climb_to_pole();
      if (coverage_.excludes_poles(sample, sector)) continue;
      if (sector.depth() + sector.width() < resolution * sector.outer) {
        failure_ = {sector.outer, sample.at.angle};
        continue;
      }
      RingSector half = sector;
      if (sector.depth() > sector.width()) {
        half.outer = sector.inner = sample.at.gap;
      } else {
        half.first = sector.last = sample.at.angle;
      }
      open.push(sector);
      open.push(half);
    }
  }

  bool is_covered(const RingSector& sector) const {
    const auto recent = std::span(samples_).last(std::min(count(samples_), samples_remembered));
    return std::any_of(recent.rbegin(), recent.rend(), [&](const ResolventSample& sample) {
      return coverage_.excludes_poles(sample, sector);
    });
  }

  /// Discs shrink with the square of their distance from a double pole, as at the best gamma, and
  /// would take very long to reach it. The size peaks only at poles, so going uphill finds it.
  void climb_to_pole() {
    ResolventSample top = std::ranges::max(samples_, {}, [&](const ResolventSample& sample) {
      return sample.at.gap < goal() ? sample.size.lower : 0;
    });
    for (double step = margin * top.at.gap; step > 10 * resolution * top.at.gap;) {
      const auto [gap, angle] = top.at;
      if (gap >= failure_.gap || gap < step / (2 * margin)) return;
      for (const PolarPoint point : {PolarPoint{gap + step, angle},
                                     {gap - step, angle},
                                     {gap, angle + step},
                                     {gap, std::abs(angle - step)}}) {
        if (const auto next = sample_at(point); next.size.lower > top.size.lower) top = next;
      }
      if (top.at.gap == gap && top.at.angle == angle) step /= 2;
    }
    if (top.at.gap < failure_.gap) failure_ = top.at;
  }

  /// (e) on the circle of the goal. If it is false, the goal has moved outwards.
  bool circle_passes() {
    struct Arc {
      double priority() const { return std::max(first.gain.lower, last.gain.lower); }
      bool operator<(const Arc& other) const { return priority() < other.priority(); }
      ResolventSample first;
      ResolventSample last;
    };
    const double gap = goal();
    std::vector<ResolventSample> coarse;
    for (const double angle : first_angles(gap)) coarse.push_back(sample_at({gap, angle}));
    alarm_ = 0;
    if (is_too_near(std::ranges::max(coarse, {}, [](const auto& one) { return one.gain.lower; })))
      return false;

    std::priority_queue<Arc> open;
    for (int k = 1; k < count(coarse); ++k) open.push({coarse[k - 1], coarse[k]});
    while (!open.empty()) {
      const auto [first, last] = open.top();
      open.pop();
      if (coverage_.highest_gain(first, last) < 1) continue;
      const ResolventSample middle = sample_at({gap, (first.at.angle + last.at.angle) / 2});
      if (is_too_near(middle)) return false;
      if (last.at.angle - first.at.angle < resolution * gap) {
        failure_ = middle.at;
        return false;
      }
      open.push({first, middle});
      open.push({middle, last});
    }
    return true;
  }

  std::vector<double> first_angles(double gap) const {
    std::vector<double> angles{0, coverage_.last_angle(gap, gap)};
    if (failure_.angle > 0 && failure_.angle < angles[1]) angles.push_back(failure_.angle);
    for (double angle = angles[1] / 2; angle > gap; angle /= 2) angles.push_back(angle);
    std::ranges::sort(angles);
    return angles;
  }

  /// A circle that nearly touches a failure would take ever more samples. So where the gain is
  /// much nearer to 1 than before, this looks half the margin further in.
  bool is_too_near(const ResolventSample& sample) {
    if (sample.gain.lower < alarm_) return false;
    alarm_ = (1 + sample.gain.lower) / 2;
    const PolarPoint inside{(1 + margin / 2) * sample.at.gap, sample.at.angle};
    if (sample.gain.lower >= 1) {
      retreat_from(sample.at);
    } else if (fails(inside)) {
      failure_ = inside;
    } else {
      return false;
    }
    return true;
  }

  /// Finds where the failure at `point` begins, on the way in at its angle.
  void retreat_from(PolarPoint point) {
    double passed = 0;
    for (double step = 2 * margin; passed == 0; step *= 4) {
      const double gap = point.gap / (1 + step);
      (fails({gap, point.angle}) ? point.gap : passed) = gap;
    }
    while (point.gap > (1 + margin / 3) * passed) {
      const double gap = std::sqrt(passed * point.gap);
      (fails({gap, point.angle}) ? point.gap : passed) = gap;
    }
    failure_ = point;
  }

  bool move_to(PolarPoint point) {
    if (resolvent_.work() > most_work_) throw NumericalError("the global rate takes too long");
    return resolvent_.move_to(coverage_.t_at(point));
  }

  bool fails(PolarPoint point) { return move_to(point) && resolvent_.gain().lower >= 1; }

  /// An unstable factor proves nothing, and its sample has no upper bounds.
  ResolventSample sample_at(PolarPoint point) {
    ResolventSample sample{point, {}, {}};
    if (!move_to(point)) return sample;
    context_.parallel_for(2, [&](int norm) {
      norm == 0 ? sample.gain = resolvent_.gain() : sample.size = resolvent_.size();
    });
    return sample;
  }

  Resolvent& resolvent_;
  Coverage coverage_;
  double most_work_;
  Context& context_;
  PolarPoint failure_;  ///< The outermost point that is known to fail. The true gap is no larger.
  double alarm_ = 0;
  std::vector<ResolventSample> samples_;
};

/// The certificate holds for every quadratic, so also for that of the centres.
double pole_free_gap(const Laplacian& penalties, const Curvature& curvature, double theta) {
  Vector centres(penalties.topology().nodes);
  for (int i = 0; i < count(centres); ++i)
    centres[i] = std::sqrt(curvature.alpha(i)) * std::sqrt(curvature.beta(i));
  Solver solver(penalties);
  return Certificate(solver, Curvature::per_node(centres, centres)).gap(1, theta);
}

}  // namespace

double global_gap(const Laplacian& penalties, const Curvature& curvature, double theta,
                  double most_work) {
  // Relaxation brings more of the spectrum near the circle.
  const double relaxed = 1 + 2 * std::abs(2 * theta - 1);
  const double fewest_factors = 70 * relaxed;
  const double fewest_steps = 500 * relaxed;
  const Topology& topology = penalties.topology();
  if (fewest_steps * topology.iteration_work() > most_work) return not_a_number;
  // The factor serves hundreds of solves, so it is worth more fill than other work allows.
  auto pattern = topology.exact_pattern();
  if (!pattern && !topology.is_large_expander()) {
    pattern = analyse({topology.vertices, topology.row_begin, topology.neighbor, topology.context},
                      most_work / fewest_steps / 10);
  }
  if (!pattern) return not_a_number;
  Resolvent resolvent(penalties, curvature, pattern);
  if (resolvent.work_of(fewest_factors, fewest_steps) > most_work) return not_a_number;

  try {
    const double pole_free = pole_free_gap(penalties, curvature, theta);
    const double gap = CircleSearch(resolvent, theta, most_work, topology.context).run(pole_free);
    // Where alpha = beta every cost is quadratic, and the certificate may be the sharper.
    return resolvent.spread() == 0 ? std::max(gap, pole_free) : gap;
  } catch (const NumericalError&) {
    return not_a_number;
  }
}

}  // namespace edgetune::detail
