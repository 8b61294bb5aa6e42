#include "admm/averaging_adjoint.hpp"

#include <algorithm>

namespace edgetune::detail {
namespace {

constexpr int polling_interval = 32;

}  // namespace

template <class Row>
AveragingAdjoint<Row>::AveragingAdjoint(const Laplacian& penalties,
                                        std::vector<Milestone> milestones, int most_iterations,
                                        double most_bytes)
    : penalties_(penalties),
      milestones_(std::move(milestones)),
      most_iterations_(most_iterations),
      history_(penalties.topology(), most_iterations, most_bytes) {
  force_.values.resize(std::size_t{Row::width} * penalties.topology().vertices);
}

template <class Row>
LossGradient AveragingAdjoint<Row>::differentiate(const AveragingProblem& problem, double theta,
                                                  bool by_curvature) {
  const Topology& topology = penalties_.topology();
  total_ = {.by_curvature = Vector(by_curvature ? topology.nodes : 0)};
  by_link_.values.assign(Row::width * topology.arcs().size(), 0);
  by_log_gain_.values.assign(std::size_t{Row::width} * topology.nodes, 0);
  Iteration iteration(penalties_, theta, problem);
  const int last = run_forward(iteration);
  iteration.rest(seeds_.empty() ? 1 : seeds_.back().factor * seeds_.back().x.unit);
  for (int t = last; t >= 0; --t) {
    if (t % polling_interval == 0) topology.context.poll();
    for (; !seeds_.empty() && seeds_.back().time == t; seeds_.pop_back())
      iteration.push(seeds_.back().x, seeds_.back().factor);
    if (t > 0) step_back(iteration, t - 1, theta);
  }
  iteration.step();

  Vector by_degree(topology.nodes);
  add_set_up(problem, iteration, theta, by_degree);
  total_.by_penalty = penalties_.weight_gradient(by_arc());
  topology.add_degree_gradient(by_degree, total_.by_penalty);
  for (Vector* gradient : {&total_.by_penalty, &total_.by_curvature})
    *gradient = scaled(*gradient, 1 / iteration.typical_curvature());
  return std::move(total_);
}

/// Goes on until the last milestone, and returns the number of steps.
template <class Row>
int AveragingAdjoint<Row>::run_forward(Iteration& iteration) {
  seeds_.clear();
  auto milestone = milestones_.begin();
  for (int t = 0;; history_.step(iteration, t++)) {
    if (t % polling_interval == 0) penalties_.context().poll();
    const double error = iteration.error();
    const bool last = t + 1 >= most_iterations_;
    for (; milestone != milestones_.end() && (last || error < milestone->error); ++milestone) {
      if (error == 0) continue;
      if (milestone == milestones_.begin())
        total_.iterations = projected_iterations(t + 1, error, milestone->error);
      total_.loss += milestone->weight * std::log(error);
      seeds_.push_back({t, milestone->weight / square(error), iteration.x()});
    }
    if (milestone == milestones_.end()) {
      history_.end(iteration, t);
      return t;
    }
  }
}

/// From v_(t+1) to v_t, with the terms of step t.
template <class Row>
void AveragingAdjoint<Row>::step_back(Iteration& backward, int t, double theta) {
  const auto iterates = history_.around(t);
  const State& x = iterates.first;
  const State& next = iterates.second;
  Row by_relaxation;
  backward.step([&](double unit) {
    return [&by_relaxation, now = x.view(), then = next.view(), sums = by_log_gain_.at(0),
            both = static_cast<Number>(unit * x.unit),
            growth = static_cast<Number>(next.unit / x.unit)](int i, const Row& imbalance,
                                                              const Row& later, const Row& v) {
      const Row own = Row::load(now[i]);
      by_relaxation += own * imbalance;
      (both * (later - v) * (growth * Row::load(then[i]) - own))
          .add_to(sums + std::ptrdiff_t{Row::width} * i);
    };
  });
  const double unit = x.unit * backward.x().unit;
  total_.by_theta += 2 * unit * by_relaxation.sum();
  for (int i = 0; i < count(total_.by_curvature); ++i) {
    total_.by_curvature[i] += unit * ((backward.x()[i] - backward.previous()[i]) * x[i]).sum();
  }
  add_link_terms(backward, x, theta);
}

template <class Row>
void AveragingAdjoint<Row>::add_link_terms(const Iteration& backward, const State& x,
                                           double theta) {
  const auto unit = static_cast<Number>(x.unit * backward.x().unit);
  vectorized([unit, keep = static_cast<Number>(2 - 2 * theta),
              vertices = penalties_.topology().vertices,
              arcs = std::span(penalties_.topology().arcs()), v = backward.x().view(),
              later = backward.previous().view(), now = x.view(),
              force = BlockView<Number>{force_.at(0), 0, Row::width, Row::width},
              first_sum = by_link_.at(0)] {
    for (int i = 0; i < vertices; ++i)
      (2 * unit * Row::load(v[i]) - keep * unit * Row::load(later[i])).store(force[i]);
    Number* sum = first_sum;
    for (const auto [i, j, incidence] : arcs) {
      ((Row::load(now[i]) - Row::load(now[j])) * (Row::load(force[i]) - Row::load(force[j])))
          .add_to(sum);
      sum += Row::width;
    }
  });
}

template <class Row>
Vector AveragingAdjoint<Row>::by_arc() const {
  Vector sums(penalties_.topology().arcs().size());
  for (int k = 0; k < count(sums); ++k) sums[k] = by_link_[k].sum();
  return sums;
}

/// The gain is 2 theta / (q + d), the first iterate q b / (q + d), and the first multiplier q (x* -
/// b). x*, to whose length the error is relative, depends on q too. One step past the start, the
/// backward iteration has moved by -gain times the derivative by the first iterate.
template <class Row>
void AveragingAdjoint<Row>::add_set_up(const AveragingProblem& problem, const Iteration& backward,
                                       double theta, Vector& by_degree) {
  const Topology& topology = penalties_.topology();
  const Vector& solution = backward.solution();
  const Vector q = scaled(problem.q, 1 / backward.typical_curvature());
  const auto by_multiplier = [&](int i, int c) {
    return backward.x().unit * backward.previous().view()[i][c];
  };
  const auto by_first = [&](int i, int c) {
    return (by_multiplier(i, c) - backward.x().unit * backward.x().view()[i][c]) /
           backward.gains()[i];
  };
  double total_weight = 0;
  for (const Milestone& milestone : milestones_) total_weight += milestone.weight;
  Vector by_solution = scaled(solution, -total_weight * topology.nodes);
  for (int i = 0; i < topology.nodes; ++i) {
    for (int c = 0; c < count(solution); ++c)
      by_solution[c] += q[i] * by_multiplier(i, c) - by_first(i, c);
  }
  by_solution = scaled(by_solution, 1 / sum(q));

  for (int i = 0; i < topology.nodes; ++i) {
    const double inverse = backward.gains()[i] / (2 * theta);
    const double by_log_gain = by_log_gain_[i].sum() / backward.gains()[i];
    double by_log_first = 0;
    double by_curvature = 0;
    for (int c = 0; c < count(solution); ++c) {
      const double target = backward.observation_unit() * problem.b[i][c];
      by_log_first += by_first(i, c) * q[i] * inverse * target;
      by_curvature += (by_solution[c] - by_multiplier(i, c)) * (target - solution[c]);
    }
    total_.by_theta += by_log_gain / theta;
    by_degree[i] = -(by_log_gain + by_log_first) * inverse;
    if (!total_.by_curvature.empty())
      total_.by_curvature[i] += by_curvature + by_degree[i] + by_log_first / q[i];
  }
}

template class AveragingAdjoint<PreciseRow>;
template class AveragingAdjoint<CountingRow>;
template class AveragingAdjoint<TrainingRow>;

}  // namespace edgetune::detail
