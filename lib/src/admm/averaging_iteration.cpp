#include "admm/averaging_iteration.hpp"

#include <algorithm>

#include "dense/small_matrix.hpp"

namespace edgetune::detail {

template <class Row>
AveragingIteration<Row>::AveragingIteration(const Laplacian& penalties, double theta,
                                            const AveragingProblem& problem)
    : topology_(penalties.topology()),
      theta_(theta),
      typical_curvature_(mean(problem.q)),
      solution_(problem.b.cols()) {
  const auto in_range = [&](const double* values, int size) {
    std::vector<Number> ratios(size);
    std::transform(values, values + size, ratios.begin(),
                   [by = 1 / typical_curvature_](double x) { return static_cast<Number>(by * x); });
    return ratios;
  };
  const int nodes = topology_.nodes;
  conductance_ = in_range(penalties.stencil().conductance, topology_.entries());
  degree_ = in_range(penalties.stencil().degree, topology_.vertices);
  q_ = gain_ = in_range(problem.q.data(), nodes);
  for (State* state : {&x_, &previous_, &y_})
    state->values.resize(std::size_t{Row::width} * topology_.vertices);

  for (int i = 0; i < nodes; ++i) {
    for (int c = 0; c < count(solution_); ++c) solution_[c] += problem.q[i] * problem.b[i][c];
  }
  solution_ = scaled(solution_, 1 / sum(problem.q));
  observation_unit_ = 1 / (std::sqrt(nodes) * norm(solution_));
  solution_ = scaled(solution_, observation_unit_);
  for (int i = 0; i < nodes; ++i) {
    const double q = problem.q[i] / typical_curvature_;
    const double inverse = 1 / (q + penalties.degrees()[i] / typical_curvature_);
    gain_[i] = static_cast<Number>(2 * theta * inverse);
    for (int c = 0; c < count(solution_); ++c) {
      const double target = observation_unit_ * problem.b[i][c];
      const double first = q * inverse * target - solution_[c];
      x_.at(i)[c] = static_cast<Number>(first);
      y_.at(i)[c] = static_cast<Number>(q * (solution_[c] - target));
      length_ += square(first);
    }
  }
  longest_ = length_ = std::sqrt(length_);
  fill_hubs();
}

template <class Row>
double AveragingIteration<Row>::step() {
  begin_step();
  const double work = 2.0 * topology_.incidences() + 8.0 * topology_.nodes;
  end_step(topology_.context.sum_ranges(topology_.nodes, work, [&](int begin, int end) {
    double squared_length = 0;
    vectorized([&] {
      squared_length = move_nodes(begin, end, [](int, const Row&, const Row&, const Row&) {});
    });
    return squared_length;
  }));
  return error();
}

template <class Row>
void AveragingIteration<Row>::begin_step() {
  constexpr double fall_between_rescales = 0.01;
  if (length_ > 0 && length_ < fall_between_rescales * longest_) rescale(1 / length_);
}

template <class Row>
void AveragingIteration<Row>::end_step(double squared_length) {
  previous_.unit = x_.unit;
  std::swap(x_, previous_);
  fill_hubs();
  length_ = std::sqrt(squared_length);
  longest_ = std::max(longest_, length_);
}

template <class Row>
void AveragingIteration<Row>::fill_hubs() {
  const int first = topology_.nodes;
  const double work = 4.0 * (topology_.entries() - topology_.incidences());
  topology_.context.for_ranges(topology_.vertices - first, work, [&](int begin, int end) {
    vectorized([=, rows = stencil(), x = x_.at(0)] {
      for (int hub = first + begin; hub < first + end; ++hub) {
        rows.template hub_mean<Row>(hub, {x, 0, Row::width, Row::width})
            .store(x + std::ptrdiff_t{Row::width} * hub);
      }
    });
  });
}

/// It also removes the multiple of the fixed point that rounding has let in.
template <class Row>
void AveragingIteration<Row>::rescale(double factor) {
  std::array<double, Row::width> totals{};
  double total_curvature = 0;
  for (int i = 0; i < topology_.nodes; ++i) {
    total_curvature += q_[i];
    for (int c = 0; c < Row::width; ++c) totals[c] += y_.at(i)[c];
  }
  std::array<Number, Row::width> drifts{};
  std::ranges::transform(totals, drifts.begin(), [&](double total) {
    return static_cast<Number>(total / total_curvature);
  });
  vectorized([&, drift = Row::load(drifts.data()), by = static_cast<Number>(factor)] {
    for (int i = 0; i < topology_.nodes; ++i) {
      (by * (x_[i] + drift)).store(x_.at(i));
      (by * (y_[i] - q_[i] * drift)).store(y_.at(i));
    }
  });
  fill_hubs();
  x_.unit /= static_cast<Number>(factor);
  longest_ = length_ *= factor;
}

template <class Row>
void AveragingIteration<Row>::rest(double unit) {
  x_.unit = unit;
  for (State* state : {&x_, &y_}) std::ranges::fill(state->values, 0);
  longest_ = length_ = 0;
}

template <class Row>
void AveragingIteration<Row>::push(const State& force, double factor) {
  const auto by = static_cast<Number>(factor * force.unit / x_.unit);
  for (int i = 0; i < topology_.nodes; ++i) (by * force[i]).add_to(y_.at(i));
  rescale(1);
}

template class AveragingIteration<PreciseRow>;
template class AveragingIteration<CountingRow>;
template class AveragingIteration<TrainingRow>;

}  // namespace edgetune::detail
