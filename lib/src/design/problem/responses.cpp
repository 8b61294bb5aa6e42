#include "design/problem/responses.hpp"

#include "dense/decompositions.hpp"
#include "design/problem/metric_factor.hpp"

namespace edgetune::detail {
namespace {

class Probe {
 public:
  Probe(const Method& method, const Instance& instance, const Probing& probing, Context& context)
      : sharing_(method.sharing),
        probing_(probing),
        context_(context),
        whadmm_(method, instance, context),
        pull_(sharing_.copy_count()) {
    for (int k = 0; k < sharing_.incidence_count(); ++k) {
      const std::size_t size = sharing_.size_of(k);
      result_.blocks.emplace_back(sharing_.size_of(k) > probing.largest_matrix ? size
                                                                               : size * size);
    }
  }

  /// For a black box, the calls that its derivatives take count as iterations.
  Responses run() && {
    const double tolerance = whadmm_.method().tolerances.relative;
    whadmm_.local_steps().record();
    Vector errors;
    for (int taken = 0;
         errors.empty() || (errors.back() >= tolerance && count(errors) < probing_.length);) {
      context_.poll();
      const Vector state = whadmm_.state();
      errors.push_back(whadmm_.iterate());
      if (!std::isfinite(errors.back())) throw FailedStep(0, "the iterates overflow");
      ++context_.iterations;
      const int due = errors.back() < tolerance
                          ? probing_.samples
                          : count(errors) * probing_.samples / probing_.length;
      if (due == taken) continue;
      add_sample(state, count(errors) - 1,
                 static_cast<double>(due - std::exchange(taken, due)) / probing_.samples);
      if (whadmm_.local_steps().differentiates_by_differences())
        context_.iterations += sharing_.largest_incidence();
    }
    result_.iterations = projected_iterations(errors, tolerance);
    result_.imbalance = imbalance();
    return std::move(result_);
  }

 private:
  double imbalance() const {
    Vector x(sharing_.entry_count());
    for (int e = 0; e < count(x); ++e) x[e] = whadmm_.x()[sharing_.copy[e]];
    Vector stretch = whadmm_.state();
    add_scaled(-1, x, stretch.data());
    const auto energy = [&](const Vector& entries) {
      Vector forces(entries.size());
      for (int k = 0; k < sharing_.incidence_count(); ++k)
        whadmm_.method().apply_penalty(k, slice(entries, sharing_.entry_begin, k),
                                       &forces[sharing_.entry_begin[k]]);
      return dot(entries, forces) + std::numeric_limits<double>::min();
    };
    return (std::log(energy(stretch)) - std::log(energy(x))) / 2;
  }

  void add_sample(const Vector& state, int iteration, double share) {
    whadmm_.for_each_node([&](int node) {
      context_.poll();
      whadmm_.pull(node, state, pull_);
      std::span<const int> measured;
      Vector block;
      for (const int k : sharing_.incidences_of(node)) {
        const auto copies = slice(sharing_.copy, sharing_.entry_begin, k);
        if (!std::ranges::equal(copies, measured)) block = response(node, copies, iteration);
        measured = copies;
        add_scaled(share, block, result_.blocks[k].data());
      }
    });
  }

  Vector response(int node, std::span<const int> copies, int iteration) {
    const int first = sharing_.copy_begin[node];
    Vector column(sharing_.copy_begin[node + 1] - first);
    Vector block;
    for (const int copy : copies) {
      std::ranges::fill(column, 0);
      column[copy - first] = 1;
      whadmm_.local_steps().differentiate(node, iteration, slice(pull_, sharing_.copy_begin, node),
                                          slice(whadmm_.x(), sharing_.copy_begin, node), column);
      for (const int other : count(copies) > probing_.largest_matrix ? std::span(&copy, 1) : copies)
        block.push_back(column[other - first]);
    }
    return block;
  }

  const Sharing& sharing_;
  const Probing& probing_;
  Context& context_;
  Whadmm whadmm_;
  Vector pull_;
  Responses result_;
};

}  // namespace

Responses measure_responses(ProblemSubject& subject, const Method& method,
                            const Instances& instances, const Probing& probing) {
  Method unchecked = method;
  unchecked.tolerances.checks_answer = false;
  std::vector<Responses> runs(instances.size());
  try {
    for_each_run(subject.context, count(runs),
                 Whadmm::work(method.sharing, method.penalties, *instances[0]),
                 instances[0]->is_reentrant, [&](int run) {
                   runs[run] = Probe(unchecked, *instances[run], probing, subject.context).run();
                 });
  } catch (const FailedStep&) {
    return {.iterations = infinity};
  }
  Responses total{std::vector<Vector>(runs[0].blocks.size())};
  for (const Responses& run : runs) {
    total.imbalance += run.imbalance / count(runs);
    total.iterations += run.iterations / count(runs);
    for (int k = 0; k < count(total.blocks); ++k) {
      total.blocks[k].resize(run.blocks[k].size());
      add_scaled(1.0 / count(runs), run.blocks[k], total.blocks[k].data());
    }
  }
  return total;
}

Vector block_of(const Sharing& sharing, int k, ConstSpan node_matrix) {
  const int node = sharing.groups.members[k];
  const int first = sharing.copy_begin[node];
  const int size = sharing.copy_begin[node + 1] - first;
  const auto copies = slice(sharing.copy, sharing.entry_begin, k);
  Vector block;
  for (const int a : copies) {
    if (count(node_matrix) == size) block.push_back(node_matrix[a - first]);
    for (int b = 0; count(node_matrix) > size && b < count(copies); ++b)
      block.push_back(square_view(node_matrix, size)[a - first][copies[b] - first]);
  }
  return block;
}

Vector curvature_from(ConstSpan response, ConstSpan penalty, int size,
                      FunctionRef<double(double)> limit, const Context& context) {
  const auto ratio = [&](double mu) { return limit(1 / std::max(mu, 1e-30) - 1); };
  if (count(response) == size) {
    Vector diagonal(size);
    for (int c = 0; c < size; ++c) {
      const double own = diagonal_entry(penalty, size, c);
      diagonal[c] = own * ratio(own * response[c]);
    }
    return diagonal;
  }
  const Block factor = lower_factor(penalty, size);
  Block whitened = gram(factor, product(square_view(response, size), factor, context), context);
  add_scaled(1, transposed(whitened).values(),
             whitened[0]);  // Differences are not quite symmetric.
  const auto [values, vectors] = symmetric_eigen(whitened);
  Block root = product(factor, vectors, context);
  for (int r = 0; r < size; ++r) {
    const double scale = std::sqrt(ratio(values[r] / 2));
    for (int c = 0; c < size; ++c) root[c][r] *= scale;
  }
  return metric_of_factor(root, context);
}

}  // namespace edgetune::detail
