#include <algorithm>

#include "dense/decompositions.hpp"
#include "design/problem/descent.hpp"
#include "design/problem/starts.hpp"

namespace edgetune::detail {
namespace {

constexpr int settling_iterations = 20;

// An active constraint has an infinite curvature, and a linear cost none. Each is taken as at most
// this far from the penalty at which it was measured.
constexpr double widest_ratio = 1e5;

/// H = J^-1 - D, in coordinates where D is the identity.
Block curvature_from(const Block& response, Block penalty, const Context& context) {
  const int size = penalty.rows();
  if (!cholesky(penalty)) throw NumericalError("a node's penalty is not positive definite");
  for (int a = 0; a < size; ++a) std::fill(penalty[a] + a + 1, penalty[a] + size, 0);
  const auto [values, vectors] =
      symmetric_eigen(gram(penalty, product(response, penalty, context), context));
  Block root = transposed(product(penalty, vectors, context));
  for (int r = 0; r < size; ++r) {
    const double ratio =
        std::clamp(1 / std::max(values[r], 1e-30) - 1, 1 / widest_ratio, widest_ratio);
    for (int c = 0; c < size; ++c) root[r][c] *= std::sqrt(ratio);
  }
  return gram(root, root, context);
}

/// The blocks of a node's J and D that belong to one incidence's variables.
class Probe {
 public:
  Probe(const Method& method, const Instance& instance, Context& context)
      : sharing_(method.sharing), whadmm_(method, instance, context), pull_(sharing_.copy_count()) {
    whadmm_.local_steps().record();
    Vector state;
    for (int t = 0; t < settling_iterations; ++t) {
      context.poll();
      state = whadmm_.state();
      whadmm_.iterate();
    }
    for (int node = 0; node < sharing_.node_count(); ++node) whadmm_.pull(node, state, pull_);
  }

  Block response(int k) {
    const int node = sharing_.groups.members[k];
    return block_of(k, [&](Span column) {
      whadmm_.local_steps().differentiate(node, settling_iterations - 1,
                                          slice(pull_, sharing_.copy_begin, node),
                                          slice(whadmm_.x(), sharing_.copy_begin, node), column);
    });
  }

  Block penalty(int k) {
    const Vector whole = whadmm_.node_penalty(sharing_.groups.members[k]);
    return block_of(k, [&](Span column) {
      const Vector unit(column.begin(), column.end());
      apply_matrix(whole, 1, unit, column.data());
    });
  }

 private:
  Block block_of(int k, FunctionRef<void(Span)> apply) const {
    const int node = sharing_.groups.members[k];
    const int first = sharing_.copy_begin[node];
    const auto copies = slice(sharing_.copy, sharing_.entry_begin, k);
    Block block(count(copies), count(copies));
    for (int a = 0; a < count(copies); ++a) {
      Vector column(sharing_.copy_begin[node + 1] - first);
      column[copies[a] - first] = 1;
      apply(column);
      for (int b = 0; b < count(copies); ++b) block[a][b] = column[copies[b] - first];
    }
    return block;
  }

  const Sharing& sharing_;
  Whadmm whadmm_;
  Vector pull_;
};

/// The mean over each group's members, or where the groups are `pooled`, over all nodes.
std::vector<Vector> measured_metrics(const Method& method, const Instance& instance, Metric shape,
                                     bool pooled, Context& context) {
  const Sharing& sharing = method.sharing;
  Probe probe(method, instance, context);
  std::vector<Vector> metrics(pooled ? 1 : sharing.groups.size());
  for (int k = 0; k < count(sharing.group_of); ++k) {
    const int group = sharing.group_of[k];
    if (pooled && k != sharing.incidences_of(sharing.groups.members[k]).front()) continue;
    context.poll();
    const Block curvature = curvature_from(probe.response(k), probe.penalty(k), context);
    const double share = 1.0 / (pooled ? sharing.node_count() : count(sharing.groups[group]));
    Vector& metric = metrics[pooled ? 0 : group];
    metric.resize(shape == Metric::matrix ? curvature.values().size() : curvature.rows());
    if (shape == Metric::matrix) {
      add_scaled(share, curvature.values(), metric.data());
    } else {
      for (int c = 0; c < count(metric); ++c) metric[c] += share * curvature[c][c];
    }
  }
  return metrics;
}

}  // namespace

template <Metric Shape>
bool measured_start(ProblemStudy& study, const Evaluator& evaluator, const Candidate& scalar,
                    Candidate& candidate) {
  if (study.sharing.largest_incidence() > usual_largest_matrix) return false;
  study.context.begin("measuring the curvature");
  const Parameters best = candidate.parameters;
  try {
    candidate.penalties.metrics =
        measured_metrics(study.method(candidate, {}, Stream::training), *study.training()[0], Shape,
                         study.is_pooled, study.context);
  } catch (const FailedStep&) {
    return false;
  }
  candidate.penalties.weights = scalar.weights();
  candidate.parameters = {study.first_guess(candidate, evaluator.goal).gamma,
                          evaluator.goal.theta.value_or(best.theta)};
  // Under active constraints it is mostly far off, and then not worth the tuning.
  constexpr double hopeless = 5;
  const Evaluator impatient = evaluator.giving_up_at(rivals_iterations(best.iterations));
  if (impatient.validate(candidate) > hopeless * best.iterations) return false;
  evaluator.retune(candidate);
  candidate = in_usual_units(study.sharing, std::move(candidate));
  return true;
}

template bool measured_start<Metric::diagonal>(ProblemStudy&, const Evaluator&, const Candidate&,
                                               Candidate&);
template bool measured_start<Metric::matrix>(ProblemStudy&, const Evaluator&, const Candidate&,
                                             Candidate&);

}  // namespace edgetune::detail
