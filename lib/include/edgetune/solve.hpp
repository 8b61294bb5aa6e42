// WHADMM minimizes the sum of the nodes' costs f_i over one shared vector. Matrices are stored row
// by row.
#pragma once

#include <edgetune/problem.hpp>

#include <functional>
#include <limits>
#include <map>
#include <span>

namespace edgetune {

struct Problem {
  int node_count = 0;
  int dimension = 0;
  /// Sets x to the minimizer of f_node(x) + (penalty / 2) |x|^2 + linear^T x. On entry x holds the
  /// node's last value. Several threads may call it at once, for different nodes.
  std::function<void(int node, double penalty, std::span<const double> linear, std::span<double> x)>
      local_step{};
  std::vector<double> solution{};  ///< The optimum, where it is known.
  OptionalCurvature curvature{};   ///< Gives the tuning of gamma and theta its first guess.
};

/// f_i(x) = (q_i / 2) |x - b_i|^2, where b has a row for each node.
EDGETUNE_API Problem averaging(std::vector<double> q, std::vector<double> b);

/// A table's arguments for `averaging`.
struct AveragingData {
  std::vector<double> q{};
  std::vector<double> b{};
  std::vector<std::string> columns{};  ///< The headings of b, where the table has them.
};

/// Reads a table of `node,q,b1,b2,...`.
EDGETUNE_API AveragingData read_averaging(const std::filesystem::path& path,
                                          const Network& network);

/// One node's data: a row of `features` for each target.
struct Samples {
  std::vector<double> features{};
  std::vector<double> targets{};
};

/// f_i(x) = |A_i x - y_i|^2 / 2 + ridge |x|^2 / 2. Its curvature is that of the data.
EDGETUNE_API Problem least_squares(const std::vector<Samples>& nodes, int dimension, double ridge);

/// f_i(x) = sum log(1 + exp(-y a^T x)) + ridge |x|^2 / 2, for targets y of -1 or 1.
EDGETUNE_API Problem logistic_regression(std::vector<Samples> nodes, int dimension, double ridge);

/// Where a solve ended. It suits any penalties on the same links.
struct State {
  std::vector<double> values{};  ///< The agreed value of each variable.
  /// The unscaled y of the term y^T (x - z): for each node in turn, for each variable that it
  /// shares, one for each of its groups that has the variable.
  std::vector<double> multipliers{};
};

/// Reads the `state` of the JSON that `edgetune solve --json` prints.
EDGETUNE_API State read_state(const std::filesystem::path& path);

/// For each variable that is listed, the one whose last value it starts from.
using Shift = std::map<std::string, std::string>;

/// Reads a table of two columns: a variable, and the one that it starts from.
EDGETUNE_API Shift read_shift(const std::filesystem::path& path, const ConsensusProblem& problem);

/// For a ConsensusProblem whose instances are a sequence, as in a receding horizon.
struct WarmStart {
  bool is_on = false;  ///< Each instance starts from the state in which the one before it ended.
  Shift shift{};
};

/// The share of its messages that the link between two nodes loses, in either direction.
struct LinkLoss {
  int source = 0;
  int target = 0;
  double loss = 0;
};

/// Reads a table of `source,target,loss`, or of `source,target,delivery`.
EDGETUNE_API std::vector<LinkLoss> read_loss(const std::filesystem::path& path,
                                             const Network& network);
EDGETUNE_API std::vector<LinkLoss> read_loss(const std::filesystem::path& path,
                                             const ConsensusProblem& problem);

/// The link between the nodes with these names. Refuses two that have none.
EDGETUNE_API Edge find_link(const Network& network, std::string_view a, std::string_view b);
EDGETUNE_API Edge find_link(const ConsensusProblem& problem, std::string_view a,
                            std::string_view b);

struct SolveOptions {
  std::optional<double> gamma{};  ///< Else the weighting's, else tuned on the problem.
  std::optional<double> theta{};  ///< Else the weighting's, else tuned on the problem.
  /// Stop when error < tolerance. The error is |X - 1 x*^T| / |1 x*^T| where the solution is
  /// known, and otherwise the larger of the relative primal and dual residuals. Where x* is too
  /// small for rounding to allow that, it is relative to the size of the data. Quadratics go on
  /// until their private variables, constraints and objective are right too.
  double tolerance = default_tolerance;
  int max_iterations = 100'000;
  Control control{};
  int instance = 0;  ///< Of a ConsensusProblem, counted from 0.
  /// For a Problem: tunes on averaging within this range instead, and so never calls it to tune.
  OptionalCurvature curvature{};
  double loss = 0;  ///< Simulates that a link loses each message with this probability.
  /// In your units. On quadratics and the built-in problems it takes the place of `tolerance`: no
  /// variable may be further from the solution, and `error` is the largest distance. For a black
  /// box, a residual below it passes too. Give it there where the solution or all the nodes'
  /// gradients may be zero, and your solver is not exact to rounding.
  double abs_tol = 0;
  WarmStart warm_start{};  ///< Without a `state`, it first solves the instances before this one.
  std::optional<State> state{};  ///< To start from, after `warm_start.shift`.
  /// In place of `loss`, for these links. One that is listed in both directions has the mean.
  std::vector<LinkLoss> link_losses{};
  /// These links have failed. Where gamma and theta are tuned, that is still with all links.
  std::vector<Edge> without{};
  /// Where it is not 0, each solve has just so many iterations, and tuning is for the error then.
  int budget = 0;
  /// The penalties tune themselves during the run, and nothing is tuned before it. They start from
  /// the weighting's gamma and theta, or else from 1, and from 0.85 on a network and 1/2 on a
  /// problem.
  bool adapt = false;
  /// With `adapt`, the shape of their changes. Else a design changes only their size, and other
  /// weights take the richest that the nodes' solvers do.
  std::optional<Metric> metric{};
};

struct Solution {
  std::vector<double> solution{};     ///< The mean of the nodes' values.
  std::vector<double> node_values{};  ///< Each node's own, in turn.
  std::vector<double> errors{};       ///< After each iteration.
  int iterations = 0;
  double error = 0;
  double gamma = 0;
  double theta = 0;
  Status status = Status::converged;  ///< `effort_limit` when the iterations ran out.
  bool by_residuals = false;  ///< True where `error` is a residual, for want of a unique solution.
  /// The total cost at `solution`, where the nodes are quadratics.
  double objective = std::numeric_limits<double>::quiet_NaN();
  /// The most by which `solution` breaks a constraint, where the nodes are quadratics.
  double violation = std::numeric_limits<double>::quiet_NaN();
  std::vector<std::string> notes{};  ///< What was assumed, or is still off, for the user to read.
  State state{};
  double penalty_changes = 0;  ///< How often a node had to factor again, in the mean.
};

EDGETUNE_API Solution solve(const Weighting& weighting, const Problem& problem,
                            const SolveOptions& options = {});

/// `solution` is in the order of problem.variables(). Throws Infeasible where the nodes cannot
/// agree.
EDGETUNE_API Solution solve(const Weighting& weighting, const ConsensusProblem& problem,
                            const SolveOptions& options = {});

}  // namespace edgetune
