// adjoint.hpp, specialized for the iteration of averaging_iteration.hpp, which is its own adjoint.
// Let it run backwards in time, from rest, on a state (v, w), and at each term of the loss add that
// term's derivative by x to w. Then v_t is the derivative by y_t, and step t adds to the
// derivatives
//
//     by L:         (2 v_t - (2 - 2 theta) v_(t+1)) x_t^T
//     by log gain:  -(v_t - v_(t+1)) (x_(t+1) - x_t) / gain
#pragma once

#include "admm/averaging_history.hpp"

namespace edgetune::detail {

/// A term of the loss: weight * log error, at the first iterate whose error is below `error`.
struct Milestone {
  double error;
  double weight;
};

struct LossGradient {
  double loss = 0;
  Vector by_penalty{};
  double by_theta = 0;
  double iterations = 0;  ///< The run's iterations to the first milestone, without their steps.
  Vector by_curvature{};  ///< For each vertex, where it was asked for.
};

/// It holds a run's memory, so each thread needs its own.
template <class Row>
class AveragingAdjoint {
 public:
  /// `milestones` has the largest error first. Those that a run misses count at its last iterate.
  /// A run whose iterates would take more than `most_bytes` computes them twice instead.
  AveragingAdjoint(const Laplacian& penalties, std::vector<Milestone> milestones,
                   int most_iterations, double most_bytes = 1.5e8);

  LossGradient differentiate(const AveragingProblem& problem, double theta,
                             bool by_curvature = false);

 private:
  using Iteration = AveragingIteration<Row>;
  using State = typename Iteration::State;
  using Number = typename Row::Number;

  struct Seed {
    int time;
    double factor;
    State x;
  };

  int run_forward(Iteration& iteration);
  void step_back(Iteration& backward, int t, double theta);
  void add_link_terms(const Iteration& backward, const State& x, double theta);
  void add_set_up(const AveragingProblem& problem, const Iteration& backward, double theta,
                  Vector& by_degree);
  Vector by_arc() const;

  const Laplacian& penalties_;
  std::vector<Milestone> milestones_;
  int most_iterations_;
  AveragingHistory<Row> history_;
  std::vector<Seed> seeds_;
  State force_;
  State by_link_;  ///< These two are sums over the steps.
  State by_log_gain_;
  LossGradient total_;
};

}  // namespace edgetune::detail
