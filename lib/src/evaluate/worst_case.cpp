#include "evaluate/worst_case.hpp"

#include <algorithm>
#include <complex>

#include "admm/averaging_adjoint.hpp"
#include "evaluate/first_guess.hpp"
#include "evaluate/plan.hpp"

namespace edgetune::detail {
namespace {

/// Past this, the hard cases of a design and its rivals would take as long as the design.
bool affords_worst_case(const Topology& topology, double iterations) {
  return topology.iteration_work() * iterations < 5e7;
}

struct ClimbPlan {
  int runs;        ///< For each case.
  int iterations;  ///< A longer run is projected.
  double ascent_iterations;

  /// How many cases climb, and by how many steps. On a large network none does, and there the known
  /// cases come nearest to the worst.
  std::pair<int, int> ascents(double horizon) const {
    constexpr int fewest = 4;
    const int starts = 2 * affordable(ascent_iterations, 2 * fewest * horizon, 0, 2);
    return {starts, affordable(ascent_iterations, std::max(1, starts) * horizon, fewest, 12)};
  }
};

ClimbPlan plan_climb(const Topology& topology, double relative_cost, double iterations,
                     bool is_objective) {
  const Plan plan(topology.context);
  const double budget = is_objective ? plan.worst_case_objective_work : plan.worst_case_figure_work;
  const double work = relative_cost * topology.iteration_work();
  const int least_limit = static_cast<int>(std::min(1e5, 4 * iterations + 100));
  return {affordable(budget / 20, work * iterations, 1, 6),
          affordable(budget, work, least_limit, 100'000), budget / topology.iteration_work()};
}

/// `place` gives each vertex's place in its range, from 0 to 1 on a logarithmic scale.
Curvature case_at(const Topology& topology, const Curvature& range,
                  FunctionRef<double(int)> place) {
  Vector q(topology.nodes);
  for (int i = 0; i < topology.nodes; ++i) {
    const int node = topology.node_at[i];
    q[node] = range.alpha(node) * std::pow(range.beta(node) / range.alpha(node), place(i));
  }
  return Curvature::per_node(q, q);
}

class WorstCaseSearch {
 public:
  WorstCaseSearch(const DesignSpace& space, const Conditions& conditions,
                  const Candidate& candidate, double typical, Stream stream)
      : space_(space),
        topology_(space.topology),
        conditions_(conditions),
        candidate_(candidate),
        penalties_(topology_, candidate.weights(), candidate.parameters.gamma),
        random_(topology_.context.random(stream)),
        effort_(
            plan_climb(topology_, conditions.iteration_cost(), typical, conditions.worst_case)) {}

  WorstCase run(std::span<const Curvature> more) const {
    std::vector<Curvature> cases = known_cases(penalties_, conditions_.curvature);
    cases.insert(cases.end(), more.begin(), more.end());
    std::vector<WorstCase> ranked = counted(cases);
    const double horizon =
        conditions_.run_length(std::min<double>(ranked[0].iterations, effort_.iterations));
    const auto [starts, steps] = effort_.ascents(horizon);
    if (cases.size() == 1 || starts == 0) return ranked[0];

    cases.resize(std::min(starts, count(cases)));
    topology_.context.parallel_for(count(cases), [&, steps = steps](int c) {
      cases[c] = climbed(ranked[c].curvature, steps, static_cast<int>(horizon));
    });
    return std::ranges::max(ranked[0], counted(cases)[0], {}, &WorstCase::iterations);
  }

 private:
  /// The hardest first.
  std::vector<WorstCase> counted(const std::vector<Curvature>& cases) const {
    const auto trials =
        averaging_trials(space_, candidate_.weights(), {cases, effort_.runs, random_},
                         conditions_.loss, candidate_.adaptation);
    trials->set_parameters(candidate_.parameters.gamma, candidate_.parameters.theta);
    std::vector<RunCount> arrivals(trials->size);
    trials->for_each([&](int run) {
      arrivals[run] = project_to_tolerance(
          *trials, run, {conditions_.tolerance, effort_.iterations, 0, conditions_.budget});
    });
    std::vector<WorstCase> ranked;
    for (int run = 0; run < trials->size; ++run) {
      if (run % effort_.runs == 0) ranked.push_back({0, false, cases[run / effort_.runs]});
      ranked.back().iterations += std::ceil(arrivals[run].smooth_iterations) / effort_.runs;
      ranked.back().is_estimate = ranked.back().is_estimate || !arrivals[run].converged;
    }
    std::ranges::stable_sort(ranked, std::greater(), &WorstCase::iterations);
    return ranked;
  }

  /// Each node moves by the sign of its derivative, as the hardest cases have most at an end of the
  /// range. On average, lost updates only shorten the step, which is how the climb sees them.
  Curvature climbed(Curvature start, int steps, int horizon) const {
    constexpr double first_stride = 0.6;
    constexpr double momentum = 0.6;
    const Curvature& range = conditions_.curvature;
    const double theta = candidate_.parameters.theta * (1 - conditions_.mean_loss(topology_));
    AveragingAdjoint<TrainingRow> adjoint(penalties_, {{conditions_.last_error(), 1}},
                                          static_cast<int>(conditions_.run_length(1.5 * horizon)));
    Vector trend(topology_.nodes);
    for (int step = 0; step < steps; ++step) {
      const auto problem = AveragingProblem::draw(
          topology_, start, random_.branch(effort_.runs + 1 + step), TrainingRow::width);
      const Vector by_curvature = adjoint.differentiate(problem, theta, true).by_curvature;
      const double stride = first_stride * (steps - step) / steps;
      start = case_at(topology_, range, [&](int i) {
        const double alpha = range.alpha(topology_.node_at[i]);
        const double width = std::log(range.beta(topology_.node_at[i]) / alpha);
        trend[i] = momentum * trend[i] + by_curvature[i];
        const double place = width > 0 ? std::log(problem.q[i] / alpha) / width : 0;
        return std::clamp(place + std::copysign(stride, trend[i]), 0.0, 1.0);
      });
    }
    return start;
  }

  const DesignSpace& space_;
  const Topology& topology_;
  const Conditions& conditions_;
  const Candidate& candidate_;
  Laplacian penalties_;
  Random random_;
  ClimbPlan effort_;
};

/// The count at the rate of the slowest mode, at the worse end of the range. On that mode, the
/// iteration's eigenvalues are 1 + 2 theta s, for s^2 (q + d) + s (q + 2 lambda) + lambda = 0.
double projected_worst_case(const DesignSpace& space, const Conditions& conditions,
                            const Candidate& candidate) {
  const Topology& topology = space.topology;
  const Laplacian penalties(topology, candidate.weights(), candidate.parameters.gamma);
  const Vector degrees(penalties.degrees().begin(), penalties.degrees().end());
  const double lambda = slowest_shape(penalties, degrees).quotient * mean(degrees);
  const double theta = candidate.parameters.theta * (1 - conditions.mean_loss(topology));
  double rate = std::abs(1 - 2 * theta);
  for (const Vector& end : {conditions.curvature.alphas(), conditions.curvature.betas()}) {
    const double mass = mean(end) + mean(degrees);
    const double damping = mean(end) + 2 * lambda;
    const auto root =
        (std::sqrt(std::complex(square(damping) - 4 * mass * lambda)) - damping) / (2 * mass);
    rate = std::max(rate, std::abs(1.0 + 2 * theta * root));
  }
  return std::ceil(std::log(conditions.tolerance) / std::log(rate));
}

}  // namespace

std::vector<Curvature> known_cases(const Laplacian& laplacian, const Curvature& range) {
  const Topology& topology = laplacian.topology();
  std::vector<Curvature> cases;
  const auto add = [&](FunctionRef<double(int)> place) {
    cases.push_back(case_at(topology, range, place));
  };
  add([](int /*i*/) { return 0.0; });
  if (width_of(range) == 1) return cases;
  add([](int /*i*/) { return 1.0; });

  const Vector mode = slowest_shape(laplacian, topology.in_vertex_order([&](int i) {
                        return range.beta(i);
                      })).values;
  const double typical_size = std::sqrt(dot(mode, mode) / count(mode));
  for (const bool side : {true, false}) {
    add([&](int i) { return static_cast<double>((mode[i] > 0) == side); });
    add([&](int i) { return static_cast<double>((std::abs(mode[i]) > typical_size) == side); });
  }
  Random random = topology.context.random(Stream::hard_cases);
  add([&](int /*i*/) { return random.uniform(); });
  return cases;
}

WorstCase find_worst_case(const DesignSpace& space, const Conditions& conditions,
                          const Candidate& candidate, double typical, Stream stream,
                          std::span<const Curvature> more) {
  return WorstCaseSearch(space, conditions, candidate, typical, stream).run(more);
}

WorstCase worst_case_figure(const DesignSpace& space, const Conditions& conditions,
                            const Candidate& candidate, double typical) {
  if (!std::isfinite(typical)) return {};
  if (width_of(conditions.curvature) == 1) return {typical, false, conditions.curvature};
  WorstCase worst;
  if (conditions.worst_case ||
      affords_worst_case(space.topology, conditions.iteration_cost() * typical)) {
    worst = find_worst_case(space, conditions, candidate, typical, Stream::summary);
  } else {
    worst = {projected_worst_case(space, conditions, candidate), true};
  }
  if (worst.iterations < typical) worst.iterations = typical;
  return worst;
}

}  // namespace edgetune::detail
