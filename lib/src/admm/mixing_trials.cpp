#include "admm/mixing_trials.hpp"

#include <algorithm>

namespace edgetune::detail {
namespace {

using Values = Lanes<4>;

class MixingRun {
 public:
  MixingRun(const Laplacian& laplacian, const AveragingProblem& problem, bool starts_at_data)
      : laplacian_(laplacian),
        q_(problem.q),
        b_(count(q_), Values::width),
        x_(b_),
        y_(b_),
        work_(b_),
        mixed_(b_) {
    copy(problem.b, b_);
    if (starts_at_data) x_ = b_;
    for_each_node([&](int i) { solution_ += q_[i] * Values::load(b_[i]); });
    solution_ = (1 / sum(q_)) * solution_;
  }

  void gossip() {
    laplacian_.apply(x_, mixed_);
    for_each_node([&](int i) { (x(i) - mixed(i)).store(x_[i]); });
  }

  void extra(double step) {
    laplacian_.apply(x_, mixed_);
    for_each_node([&](int i) {
      (x(i) - mixed(i) - step * gradient(i) - y(i)).store(x_[i]);
      (0.5 * mixed(i)).add_to(y_[i]);
    });
  }

  void nids(double step) {
    for_each_node([&](int i) { (x(i) - step * gradient(i) - y(i)).store(x_[i]); });
    laplacian_.apply(x_, mixed_);
    for_each_node([&](int i) {
      (-0.5 * mixed(i)).add_to(x_[i]);
      (0.5 * mixed(i)).add_to(y_[i]);
    });
  }

  void track_gradients(double step) {
    laplacian_.apply(x_, mixed_);
    for_each_node([&](int i) {
      const Values tracker = gradient(i) + y(i);
      tracker.store(work_[i]);
      (x(i) - mixed(i) - step * tracker).store(x_[i]);
    });
    laplacian_.apply(work_, mixed_);
    for_each_node([&](int i) { (y(i) - mixed(i)).store(y_[i]); });
  }

  double error() const {
    Values squares;
    for_each_node([&](int i) { squares += (x(i) - solution_) * (x(i) - solution_); });
    return std::sqrt(squares.sum() / (count(q_) * (solution_ * solution_).sum()));
  }

 private:
  template <class Visit>
  void for_each_node(const Visit& visit) const {
    vectorized([&, nodes = count(q_)] {
      for (int i = 0; i < nodes; ++i) visit(i);
    });
  }

  Values x(int i) const { return Values::load(x_[i]); }
  Values y(int i) const { return Values::load(y_[i]); }
  Values mixed(int i) const { return Values::load(mixed_[i]); }
  Values gradient(int i) const { return q_[i] * (x(i) - Values::load(b_[i])); }

  const Laplacian& laplacian_;
  Vector q_;
  Block b_;
  Block x_;
  Block y_;
  Block work_;
  Block mixed_;  ///< The latest product with L.
  Values solution_;
};

}  // namespace

MixingTrials::MixingTrials(Laplacian laplacian, Algorithm method, const AveragingDraws& problems)
    : Trials(laplacian.context(), problems.size(), 2 * laplacian.topology().iteration_work()),
      laplacian_(std::move(laplacian)),
      method_(method),
      problems_(problems) {}

void MixingTrials::run(int problem, Observer observe) const {
  constexpr double diverged = 1e6;
  MixingRun run(laplacian_, problems_.draw(laplacian_.topology(), problem),
                method_ == Algorithm::gossip);
  double error = 0;
  do {
    if (method_ == Algorithm::gossip) run.gossip();
    if (method_ == Algorithm::extra) run.extra(step_);
    if (method_ == Algorithm::nids) run.nids(step_);
    if (method_ == Algorithm::gradient_tracking) run.track_gradients(step_);
    error = run.error();
  } while (observe(error) && error < diverged);
}

}  // namespace edgetune::detail
