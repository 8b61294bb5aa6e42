// The seam between the iteration and the costs. For a node's penalty D and a pull p on its copies,
// its local step is
//
//     x = argmin f(x) + x^T D x / 2 - p^T x
//
// The derivative J of x by p is symmetric, and a change dD acts like the pull -dD x. So J is all
// that an adjoint needs to know of a cost.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "dense/small_matrix.hpp"
#include "problem/holdings.hpp"

namespace edgetune::detail {

/// A local step that is not exact. Whoever knows the nodes' names can put one to it.
struct FailedStep : NumericalError {
  FailedStep(int node, const std::string& cause)
      : NumericalError(fmt::format("the local step of node {} failed: {}", node, cause)),
        node(node),
        cause(cause) {}

  int node;
  std::string cause;
};

/// Takes a numerical failure within `step` as that node's.
template <class Step>
void at_node(int node, const Step& step) {
  try {
    step();
  } catch (const NumericalError& error) {
    throw FailedStep(node, error.what());
  }
}

/// The nodes' solvers during one run. Threads may call it at once, for different nodes.
class LocalSteps {
 public:
  virtual ~LocalSteps() = default;

  /// D over the node's copies: its diagonal, or the whole matrix.
  virtual void set_penalty(int node, ConstSpan penalty) = 0;
  virtual void minimize(int node, ConstSpan pull, Span x) = 0;
  /// Each node's latest values of all its variables, in turn.
  virtual Vector node_values() const = 0;

  /// From now on it keeps what `differentiate` will need.
  virtual void record() {}
  /// True where `differentiate` reads `pull` and `x`.
  virtual bool differentiates_by_differences() const { return false; }
  /// direction = J direction, at the step of that iteration, which took `pull` to `x`.
  virtual void differentiate(int node, int iteration, ConstSpan pull, ConstSpan x,
                             Span direction) = 0;
};

/// The error of a run is a mean over many values, and each single one may be off by more. A whole
/// answer is held to this multiple of the tolerance.
inline constexpr double answer_slack = 10;
/// A single value may be off by this much more. The units follow the cost, so a stiff variable has
/// a small one, however large its value.
inline constexpr double value_slack = 10;

/// What a whole answer is held to. With an `absolute` bound, only the values' distances count.
struct AnswerTolerance {
  double relative;
  double absolute = 0;
};

/// From a solution that was computed, and so has its own rounding.
inline double sure_distance(double value, double solution) {
  return std::abs(value - solution) +
         64 * std::numeric_limits<double>::epsilon() * std::abs(solution);
}

/// What is furthest off in a whole answer. It passes where `size` is below the tolerance.
struct Flaw {
  enum class Kind { none, value, distance, constraint, objective, balance };

  double size = 0;
  Kind kind = Kind::none;
  int node = 0;
  int index = 0;  ///< The node's variable or row.

  double relative_error() const {
    return size * answer_slack * (kind == Kind::value ? value_slack : 1);
  }
};

/// Where a run begins, if not at zero.
struct Origin {
  Vector values;       ///< One a copy.
  Vector multipliers;  ///< As in State.
};

/// The nodes' costs, with one set of data.
class Instance {
 public:
  virtual ~Instance() = default;
  virtual std::unique_ptr<LocalSteps> start(Context& context) const = 0;

  std::optional<Vector> solution;  ///< One value a copy, where it is known and unique.
  std::optional<Origin> origin;
  /// The sizes that the data suggest for each copy and for the cost. A black box has none.
  Vector sizes;
  double cost_size = 0;
  /// Judges each node's values of all its variables at a tolerance, where the costs are known.
  std::function<Flaw(const Vector& node_values, AnswerTolerance tolerance)> check;
  double work = 0;           ///< A rough count of the multiply-adds in one step of every node.
  bool is_reentrant = true;  ///< False where only one run at a time may use the nodes' solvers.
};

using Instances = std::vector<std::shared_ptr<const Instance>>;

}  // namespace edgetune::detail
