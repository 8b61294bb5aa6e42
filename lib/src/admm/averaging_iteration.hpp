// WHADMM on f_i = (q_i / 2) |x - b_i|^2, the inner loop of tuning and racing. With the nodes'
// multipliers y, and in deviations from the fixed point the iteration is linear:
//
//     x' = x - 2 theta (q x + y + 2 L x) / (q + d)        y' = y + 2 theta L x
//
// It takes the same steps as whadmm.hpp in one pass over the nodes, and |x| is the relative error.
// Since the state is itself the error, and is rescaled as it falls, single precision can follow it
// far down.
#pragma once

#include "admm/averaging.hpp"

namespace edgetune::detail {

/// A node's values fill one Row, which has a lane for each column of b.
template <class Row>
class AveragingIteration {
 public:
  using Number = typename Row::Number;

  /// A Row for each vertex, in some unit.
  struct State {
    Number* at(int vertex) { return values.data() + std::ptrdiff_t{Row::width} * vertex; }
    Row operator[](int vertex) const {
      return Row::load(values.data() + std::ptrdiff_t{Row::width} * vertex);
    }
    BlockView<const Number> view() const { return {values.data(), 0, Row::width, Row::width}; }

    std::vector<Number, CacheLineAllocator<Number>> values;
    double unit = 1;
  };

  /// At the first iterate.
  AveragingIteration(const Laplacian& penalties, double theta, const AveragingProblem& problem);

  /// Returns the new |x|.
  double step();
  /// The same on one thread, which also calls visit(node, (L x)_node, x_node, x'_node). Those are
  /// in the unit that it gives to make_visitor(unit), which returns `visit`.
  template <class MakeVisitor>
  void step(const MakeVisitor& make_visitor) {
    begin_step();
    double squared_length = 0;
    vectorized([&] { squared_length = move_nodes(0, topology_.nodes, make_visitor(x_.unit)); });
    end_step(squared_length);
  }
  /// y += factor * force. x moves by a constant, so that the fixed point stays at zero.
  void push(const State& force, double factor);
  /// x = y = 0, in a unit that suits the forces to come.
  void rest(double unit);

  double error() const { return x_.unit * length_; }
  /// These two have their hubs filled.
  const State& x() const { return x_; }
  const State& previous() const { return previous_; }
  /// Hands over `previous` without a copy.
  void swap_previous(State& spare) {
    std::swap(previous_, spare);
    previous_.values.resize(x_.values.size());
  }

  /// The penalties and the curvatures are all divided by this, to keep them in range.
  double typical_curvature() const { return typical_curvature_; }
  const std::vector<Number>& gains() const { return gain_; }  ///< 2 theta / (q + d)
  /// The solution, in the units of the error, and what turns the observations into those.
  const Vector& solution() const { return solution_; }
  double observation_unit() const { return observation_unit_; }

 private:
  StencilOf<Number> stencil() const {
    return {topology_.row_begin.data(), topology_.neighbor.data(), conductance_.data(),
            degree_.data()};
  }

  template <class Visit>
  double move_nodes(int begin, int end, Visit visit) {
    const auto rows = stencil();
    const auto x = x_.view();
    const Number* q = q_.data();
    const Number* gain = gain_.data();
    const auto relaxation = static_cast<Number>(2 * theta_);
    Number* y = y_.at(0);
    Number* next = previous_.at(0);
    Row squares;
    for (int i = begin; i < end; ++i) {
      const Row imbalance = rows.template imbalance<Row>(i, x);
      const Row own = Row::load(x[i]);
      const Row dual = Row::load(y + std::ptrdiff_t{Row::width} * i);
      const Row moved = own - gain[i] * (q[i] * own + dual + 2 * imbalance);
      (dual + relaxation * imbalance).store(y + std::ptrdiff_t{Row::width} * i);
      moved.store(next + std::ptrdiff_t{Row::width} * i);
      squares += moved * moved;
      visit(i, imbalance, own, moved);
    }
    return squares.sum();
  }

  void begin_step();
  void end_step(double squared_length);
  void fill_hubs();
  void rescale(double factor);

  const Topology& topology_;
  double theta_;
  double typical_curvature_;
  std::vector<Number> conductance_;
  std::vector<Number> degree_;
  std::vector<Number> q_;
  std::vector<Number> gain_;
  State x_;
  State previous_;
  State y_;            ///< In the unit of x.
  double length_ = 0;  ///< Of x's values, and the greatest since they were last rescaled.
  double longest_ = 0;
  Vector solution_;
  double observation_unit_ = 0;
};

/// The state has room for modes that the exact iteration never enters, and which shrink only by
/// 1 - 2 theta. Rounding in the first steps does enter them. This is the least error, as a share of
/// the first, that single precision can tell from them after so many steps.
inline double least_single_error(double theta, double steps) {
  // Then the trace never fades, and on a deep network it grows past any such share.
  constexpr double undamped = 1 - 1e-6;
  if (theta > undamped) return infinity;
  return 1e-6 * std::pow(std::abs(1 - 2 * theta), steps);
}

using PreciseRow = Lanes<4>;
using CountingRow = Lanes<4, float>;  ///< Holds the paper's problem.
using TrainingRow = Lanes<8, float>;  ///< More columns give a gradient with less noise.

}  // namespace edgetune::detail
