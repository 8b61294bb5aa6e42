#include "problem/builtin.hpp"

#include <algorithm>
#include <memory>

#include "dense/decompositions.hpp"
#include "network/weighting.hpp"

namespace edgetune {
namespace detail {
namespace {

void require_finite(std::string_view field, const Vector& values) {
  for (const double value : values) {
    if (!std::isfinite(value)) refuse("{} must be finite, not {}", field, value);
  }
}

void validate(const std::vector<Samples>& nodes, int dimension, double ridge) {
  if (dimension < 1) refuse("dimension must be at least 1, not {}", dimension);
  if (nodes.empty()) refuse("the problem has no nodes");
  if (!(ridge >= 0 && ridge < infinity))
    refuse("ridge must be finite and 0 or more, not {}", ridge);
  for (int node = 0; node < count(nodes); ++node) {
    const auto& [features, targets] = nodes[node];
    if (features.size() != targets.size() * dimension) {
      refuse("node {} has {} feature values for {} targets of dimension {}", node, features.size(),
             targets.size(), dimension);
    }
    require_finite("features", features);
    require_finite("targets", targets);
  }
}

std::span<const double> features_of(const Samples& samples, int sample, std::size_t dimension) {
  return std::span(samples.features).subspan(sample * dimension, dimension);
}

/// ridge I + weight A^T A, over some nodes' samples.
Block normal_matrix(std::span<const Samples> nodes, int dimension, double ridge, double weight) {
  Block matrix = diagonal_matrix(Vector(dimension, ridge * count(nodes)));
  for (const Samples& samples : nodes) {
    for (int s = 0; s < count(samples.targets); ++s) {
      const double* row = features_of(samples, s, dimension).data();
      add_outer_product(weight, row, row, matrix);
    }
  }
  return matrix;
}

/// A^T y
Vector moments(std::span<const Samples> nodes, int dimension) {
  Vector total(dimension);
  for (const Samples& samples : nodes) {
    for (int s = 0; s < count(samples.targets); ++s) {
      const auto row = features_of(samples, s, dimension);
      for (int c = 0; c < dimension; ++c) total[c] += samples.targets[s] * row[c];
    }
  }
  return total;
}

/// Minimizes the samples' logistic loss + x^T penalty x / 2 + linear^T x by Newton's method.
void minimize_logistic(std::span<const Samples> nodes, const Block& penalty,
                       std::span<const double> linear, std::span<double> x) {
  constexpr int most_steps = 500;
  const int dimension = count(x);
  Vector step(dimension);
  for (int attempt = 0; attempt < most_steps; ++attempt) {
    Block hessian = penalty;
    multiply(penalty, x.data(), step.data());
    add_scaled(1, linear, step.data());
    for (const Samples& samples : nodes) {
      for (int s = 0; s < count(samples.targets); ++s) {
        const auto row = features_of(samples, s, dimension);
        const double wrong = 1 / (1 + std::exp(samples.targets[s] * dot(x, row)));
        for (int c = 0; c < dimension; ++c) step[c] -= wrong * samples.targets[s] * row[c];
        add_outer_product(wrong * (1 - wrong), row.data(), row.data(), hessian);
      }
    }
    solve_positive_definite(hessian, step);

    // The Hessian changes by a factor of at most exp(t) when no margin changes by more than t. So
    // a step shortened by log(1 + t) / t always descends, and the error after it is about t^2.
    double reach = 0;
    for (const Samples& samples : nodes) {
      for (int s = 0; s < count(samples.targets); ++s) {
        reach = std::max(reach, std::abs(dot(step, features_of(samples, s, dimension))));
      }
    }
    const double length = reach > 0 ? std::log1p(reach) / reach : 1;
    for (int c = 0; c < dimension; ++c) x[c] -= length * step[c];
    if (reach < 1e-7) return;
  }
  throw NumericalError("Newton's method on the logistic loss did not converge");
}

// The steps below are named types, so that a design and the stopping rule can see through a Problem
// to its data.

struct AveragingStep {
  void operator()(int node, double penalty, ConstSpan linear, Span x) const {
    for (std::size_t c = 0; c < x.size(); ++c) {
      x[c] = (q[node] * b[node * x.size() + c] - linear[c]) / (q[node] + penalty);
    }
  }

  Vector q;
  Vector b;
};

struct LeastSquaresStep {
  struct Node {
    SymmetricEigen hessian;
    Vector moments;
  };

  void operator()(int node, double penalty, ConstSpan linear, Span x) const {
    const auto& [values, vectors] = nodes[node].hessian;
    std::ranges::fill(x, 0);
    for (int r = 0; r < count(x); ++r) {
      double along = 0;
      for (int c = 0; c < count(x); ++c)
        along += vectors[c][r] * (nodes[node].moments[c] - linear[c]);
      along /= values[r] + penalty;
      for (int c = 0; c < count(x); ++c) x[c] += vectors[c][r] * along;
    }
  }

  /// The longest step that a node would take from 0, by its gradient and its largest curvature.
  double usual_size() const {
    double size = 0;
    for (const auto& [hessian, moments] : nodes)
      size = std::max(size, largest_entry(moments) / hessian.values.front());
    return size;
  }

  std::vector<Node> nodes;
  Quadratics quadratics;
};

struct LogisticStep {
  void operator()(int node, double penalty, ConstSpan linear, Span x) const {
    minimize(node, diagonal_matrix(Vector(x.size(), ridge + penalty)), linear, x);
  }

  void operator()(const LocalStep& step, Span x) const {
    Block penalty = diagonal_matrix(Vector(x.size(), ridge));
    add_scaled(1, step.penalty, penalty[0]);
    minimize(step.node, penalty, step.linear, x);
  }

  /// Newton's method does not settle on the huge iterates of a run that diverges.
  void minimize(int node, const Block& penalty, ConstSpan linear, Span x) const {
    at_node(node, [&] { minimize_logistic({&nodes[node], 1}, penalty, linear, x); });
  }

  /// A few Newton steps, each with a Hessian, its factor and an exponential a sample.
  double work_per_node(int dimension) const {
    double samples = 0;
    for (const Samples& own : nodes) samples += count(own.targets);
    return 4 * (1000 + (samples / count(nodes) + dimension) * (square(dimension) + 100));
  }

  /// The size of x at which the largest feature begins to tell.
  double usual_size() const {
    double feature = std::sqrt(ridge);
    for (const Samples& own : nodes) feature = std::max(feature, largest_entry(own.features));
    return 1 / feature;
  }

  std::vector<Samples> nodes;
  double ridge;
};

}  // namespace

Quadratic least_squares_cost(const Samples& samples, int dimension, double ridge) {
  const Block hessian = normal_matrix({&samples, 1}, dimension, ridge, 1);
  SparseMatrix upper;
  for (int a = 0; a < dimension; ++a) {
    for (int b = a; b < dimension; ++b) {
      if (hessian[a][b] != 0) add_entry(upper, a, b, hessian[a][b]);
    }
  }
  return {std::make_shared<SparseMatrix>(std::move(upper)),
          scaled(moments({&samples, 1}, dimension), -1),
          std::make_shared<SparseMatrix>(),
          {},
          {}};
}

ProblemData problem_data(const Problem& problem, Metric metric) {
  if (problem.node_count < 1) refuse("node_count must be at least 1, not {}", problem.node_count);
  if (problem.dimension < 1) refuse("dimension must be at least 1, not {}", problem.dimension);
  if (!problem.local_step) refuse("the problem has no local_step");
  if (!problem.solution.empty() && count(problem.solution) != problem.dimension) {
    refuse("solution has {} entries for dimension {}", problem.solution.size(), problem.dimension);
  }
  if (problem.curvature) validate(*problem.curvature, problem.node_count);

  ProblemData data;
  data.nodes.origin = "the problem";
  data.nodes.node_count = problem.node_count;
  data.holdings = Holdings::full(problem.node_count, problem.dimension);
  for (int c = 0; c < problem.dimension; ++c) data.variable_names.push_back(std::to_string(c));
  data.black_box = {.solver =
                        [&problem](const LocalStep& step, Span x) {
                          problem.local_step(step.node, step.penalty[0], step.linear, x);
                        },
                    .work_per_node = 50 + 10.0 * problem.dimension,
                    .solution = problem.solution};
  if (const auto* mean = problem.local_step.target<AveragingStep>()) {
    data.black_box.size = norm(mean->b) / std::sqrt(count(mean->b));
  } else if (const auto* logistic = problem.local_step.target<LogisticStep>()) {
    data.black_box.size = logistic->usual_size();
    data.black_box.is_reentrant = true;
    data.black_box.work_per_node = logistic->work_per_node(problem.dimension);
    if (metric == Metric::scalar) return data;
    data.black_box.solver = std::cref(*logistic);
    data.black_box.metric = Metric::matrix;
  } else if (const auto* squares = problem.local_step.target<LeastSquaresStep>()) {
    data.black_box.is_reentrant = true;
    data.black_box.size = squares->usual_size();
    data.black_box.work_per_node += 3 * square(problem.dimension);
    if (metric != Metric::scalar) data.instances = InstanceTable(squares->quadratics);
  }
  return data;
}

}  // namespace detail

using namespace detail;

Problem averaging(std::vector<double> q, std::vector<double> b) {
  if (q.empty() || b.empty() || b.size() % q.size() != 0) {
    refuse("b has {} entries, which is not a row for each of {} nodes", b.size(), q.size());
  }
  for (const double value : q) require_positive("q", value);
  require_finite("b", b);
  const std::size_t dimension = b.size() / q.size();
  Problem problem{.node_count = count(q),
                  .dimension = static_cast<int>(dimension),
                  .solution = Vector(dimension),
                  .curvature = Curvature::per_node(q, q)};
  for (std::size_t k = 0; k < b.size(); ++k)
    problem.solution[k % dimension] += q[k / dimension] * b[k];
  problem.solution = scaled(problem.solution, 1 / sum(q));
  problem.local_step = AveragingStep{std::move(q), std::move(b)};
  return problem;
}

Problem least_squares(const std::vector<Samples>& nodes, int dimension, double ridge) {
  validate(nodes, dimension, ridge);
  LeastSquaresStep step;
  Vector alpha;
  Vector beta;
  for (const Samples& samples : nodes) {
    const std::span own(&samples, 1);
    step.quadratics.push_back(least_squares_cost(samples, dimension, ridge));
    step.nodes.push_back(
        {symmetric_eigen(normal_matrix(own, dimension, ridge, 1)), moments(own, dimension)});
    const Vector& values = step.nodes.back().hessian.values;
    if (ridge == 0 && values.back() <= 1e-13 * values.front()) {
      refuse(
          "alpha is 0 at node {}, whose features do not span all {} dimensions: set a positive "
          "`ridge`",
          alpha.size(), dimension);
    }
    alpha.push_back(std::max(values.back(), ridge));
    beta.push_back(std::max(values.front(), ridge));
  }
  Problem problem{.node_count = count(nodes),
                  .dimension = dimension,
                  .solution = moments(nodes, dimension),
                  .curvature = Curvature::per_node(alpha, beta)};
  solve_positive_definite(normal_matrix(nodes, dimension, ridge, 1), problem.solution);
  problem.local_step = std::move(step);
  return problem;
}

Problem logistic_regression(std::vector<Samples> nodes, int dimension, double ridge) {
  validate(nodes, dimension, ridge);
  if (ridge == 0) {
    refuse("alpha is 0, as the logistic loss is not strongly convex: set a positive `ridge`");
  }
  Vector beta;
  for (const Samples& samples : nodes) {
    for (const double label : samples.targets) {
      if (std::abs(label) != 1)
        refuse("a target of node {} is {}, not -1 or 1", beta.size(), label);
    }
    const Block steepest = normal_matrix({&samples, 1}, dimension, ridge, 0.25);
    beta.push_back(std::max(symmetric_eigen(steepest).values.front(), ridge));
  }
  Problem problem{.node_count = count(nodes),
                  .dimension = dimension,
                  .solution = Vector(dimension),
                  .curvature = Curvature::per_node({ridge}, beta)};
  minimize_logistic(nodes, diagonal_matrix(Vector(dimension, ridge * count(nodes))),
                    Vector(dimension), problem.solution);
  problem.local_step = LogisticStep{std::move(nodes), ridge};
  return problem;
}

}  // namespace edgetune
