#include "admm/group_means.hpp"

#include <Eigen/SparseCholesky>

#include "problem/instance.hpp"
#include "problem/qp/quadratic.hpp"

namespace edgetune::detail {
namespace {

/// The part of W_k beside the weight.
ConstSpan own_metric(const Penalties& penalties, int k) {
  return penalties.by_member ? penalties.metric(k) : ConstSpan();
}

}  // namespace

struct GroupMeans::Factor {
  Factor(const SparseMatrix& upper, int size) {
    std::vector<Eigen::Triplet<double>> entries;
    for_each_entry(upper, [&](int i, int j, double value) { entries.emplace_back(i, j, value); });
    Eigen::SparseMatrix<double> matrix(size, size);
    matrix.setFromTriplets(entries.begin(), entries.end());
    if (cholesky.compute(matrix).info() != Eigen::Success)
      throw FailedStep(0, "the sum of a group's penalties is singular to rounding");
  }

  Eigen::SimplicialLLT<Eigen::SparseMatrix<double>, Eigen::Upper> cholesky;
};

void add_penalty_entries(const Sharing& sharing, const Penalties& penalties, int k, int shift,
                         SparseMatrix& matrix) {
  const auto slots = slice(sharing.slot, sharing.entry_begin, k);
  for_each_in(own_metric(penalties, k), count(slots), [&](int a, int b, double value) {
    if (slots[a] <= slots[b] && value != 0)
      add_entry(matrix, slots[a] - shift, slots[b] - shift, penalties.weights[k] * value);
  });
}

bool couples_slots(const Sharing& sharing, const Penalties& penalties) {
  return penalties.by_member && penalties.shape(sharing) == Metric::member;
}

GroupMeans::GroupMeans(const Sharing& sharing, const Penalties& penalties, Exchange& exchange,
                       const Context& context)
    : sharing_(sharing),
      penalties_(penalties),
      exchange_(exchange),
      context_(context),
      weighted_(sharing.entry_count()),
      totals_(sharing.slot_begin.back(), 1) {
  if (!couples_slots(sharing, penalties)) {
    for (int k = 0; k < sharing.incidence_count(); ++k) {
      for (int c = 0; c < sharing.size_of(k); ++c)
        diagonals_.push_back(penalties.weights[k] *
                             diagonal_entry(own_metric(penalties, k), sharing.size_of(k), c));
    }
  }
  // Every process takes part in this exchange, whether or not its own groups need it.
  Vector totals(totals_.size());
  average(Vector(weighted_.size(), 1), totals);
  totals_ = std::move(totals);
  SparseMatrix upper = exchange.other_penalties(penalties);
  if (upper.values.empty() && !couples_slots(sharing, penalties)) return;
  for (int k = 0; k < sharing.incidence_count(); ++k)
    add_penalty_entries(sharing, penalties, k, 0, upper);
  factor_ = std::make_unique<Factor>(upper, count(totals_));
}

GroupMeans::~GroupMeans() = default;

void GroupMeans::average(const Vector& entries, Vector& slots) {
  std::ranges::fill(slots, 0);
  if (diagonals_.empty()) {
    add_products(entries, slots);
  } else {
    add_weighted(diagonals_, 1, entries, sharing_.slot, weighted_.data(), slots.data());
  }
  exchange_.complete_groups(slots);
  divide(slots);
}

void GroupMeans::add_products(const Vector& entries, Vector& slots) {
  for_each_group([&](int group) {
    for (int k = sharing_.groups.offsets[group]; k < sharing_.groups.offsets[group + 1]; ++k) {
      const int first = sharing_.entry_begin[k];
      add_weighted(own_metric(penalties_, k), penalties_.weights[k],
                   slice(entries, sharing_.entry_begin, k), &sharing_.slot[first],
                   &weighted_[first], slots.data());
    }
  });
}

void GroupMeans::divide(Vector& slots) const {
  if (!factor_) {
    std::ranges::transform(slots, totals_, slots.begin(), std::divides());
    return;
  }
  Eigen::Map<Eigen::VectorXd> values(slots.data(), count(slots));
  values = factor_->cholesky.solve(Eigen::VectorXd(values));
}

void GroupMeans::for_each_group(FunctionRef<void(int)> task) const {
  context_.for_ranges(sharing_.groups.size(), 4.0 * sharing_.entry_count(),
                      [&](int begin, int end) {
                        for (int group = begin; group < end; ++group) task(group);
                      });
}

}  // namespace edgetune::detail
