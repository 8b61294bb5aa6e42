#include "problem/qp/blocks.hpp"

#include "network/graph.hpp"

namespace edgetune::detail {
namespace {

constexpr int smallest_split = 200;  // Variables of a node.
// A few loose ends beside one large block save little, and would cost the design its matrices.
constexpr int fewest_blocks = 8;
constexpr int smallest_block = 16;  // Smaller ones are put together, to save their overhead.

Vector picked(ConstSpan values, const std::vector<int>& places) {
  Vector some;
  some.reserve(places.size());
  for (const int place : places) some.push_back(values[place]);
  return some;
}

void put_back(ConstSpan some, const std::vector<int>& places, Span values) {
  for (int k = 0; k < count(places); ++k) values[places[k]] = some[k];
}

Vector in_whole_order(ConstSpan values, const std::vector<int>& places) {
  Vector whole(values.size());
  put_back(values, places, whole);
  return whole;
}

/// The entries in those rows, renumbered. Both lists rise.
std::shared_ptr<const SparseMatrix> submatrix(const SparseMatrix& matrix,
                                              const std::vector<int>& rows,
                                              const std::vector<int>& columns) {
  const auto rank = [](const std::vector<int>& list, int value) {
    return static_cast<int>(std::ranges::lower_bound(list, value) - list.begin());
  };
  SparseMatrix part;
  for_each_entry(matrix, [&](int row, int column, double value) {
    if (value != 0 && std::ranges::binary_search(rows, row))
      add_entry(part, rank(rows, row), rank(columns, column), value);
  });
  return std::make_shared<SparseMatrix>(std::move(part));
}

bool keeps_its_matrices(const InstanceTable& instances, int node) {
  const Quadratic& first = instances.first()[node];
  return std::ranges::all_of(indices(instances.size()), [&](int k) {
    const auto change = instances.changes(k).find(node);
    return change == instances.changes(k).end() ||
           (change->second.P == first.P && change->second.A == first.A &&
            change->second.constraint_count() == first.constraint_count());
  });
}

}  // namespace

class Blocks::Steps final : public LocalSteps {
 public:
  Steps(const Blocks& blocks, std::unique_ptr<LocalSteps> parts)
      : blocks_(blocks), parts_(std::move(parts)) {}

  void set_penalty(int node, ConstSpan penalty) override {
    for_each_part(node, [&](int part, const std::vector<int>& copies) {
      parts_->set_penalty(part, picked(penalty, copies));
    });
  }

  void minimize(int node, ConstSpan pull, Span x) override {
    for_each_part(node, [&](int part, const std::vector<int>& copies) {
      Vector own(copies.size());
      parts_->minimize(part, picked(pull, copies), own);
      put_back(own, copies, x);
    });
  }

  Vector node_values() const override {
    return in_whole_order(parts_->node_values(), blocks_.value_places_);
  }

  void record() override { parts_->record(); }

  void differentiate(int node, int iteration, ConstSpan /*pull*/, ConstSpan /*x*/,
                     Span direction) override {
    for_each_part(node, [&](int part, const std::vector<int>& copies) {
      if (std::ranges::all_of(copies, [&](int copy) { return direction[copy] == 0; })) return;
      Vector own = picked(direction, copies);
      parts_->differentiate(part, iteration, {}, {}, own);
      put_back(own, copies, direction);
    });
  }

 private:
  template <class Visit>
  void for_each_part(int node, const Visit& visit) {
    try {
      for (int part = blocks_.part_begin_[node]; part < blocks_.part_begin_[node + 1]; ++part)
        visit(part, blocks_.parts_[part].copies);
    } catch (const FailedStep& failure) {
      throw FailedStep(node, failure.cause);
    }
  }

  const Blocks& blocks_;
  std::unique_ptr<LocalSteps> parts_;
};

struct Blocks::Joined final : Instance {
  Joined(const Blocks& blocks, std::shared_ptr<const Instance> given)
      : blocks(blocks), parts(std::move(given)) {
    if (parts->solution) solution = in_whole_order(*parts->solution, blocks.copy_places_);
    sizes = in_whole_order(parts->sizes, blocks.copy_places_);
    cost_size = parts->cost_size;
    work = parts->work;
    check = [&blocks, parts = parts](const Vector& node_values, AnswerTolerance tolerance) {
      Flaw flaw = parts->check(picked(node_values, blocks.value_places_), tolerance);
      const Part& part = blocks.parts_[flaw.node];
      if (flaw.kind == Flaw::Kind::value || flaw.kind == Flaw::Kind::distance)
        flaw.index = part.places[flaw.index];
      if (flaw.kind == Flaw::Kind::constraint) flaw.index = part.rows[flaw.index];
      flaw.node = part.node;
      return flaw;
    };
  }

  std::unique_ptr<LocalSteps> start(Context& context) const override {
    return std::make_unique<Steps>(blocks, parts->start(context));
  }

  const Blocks& blocks;
  std::shared_ptr<const Instance> parts;
};

std::vector<Blocks::Part> Blocks::parts_of(const ProblemData& problem, int node) {
  const Quadratic& qp = problem.instances.first()[node];
  const int size = qp.size();
  const Part whole{node, indices(size), indices(qp.constraint_count())};
  if (size < smallest_split || !keeps_its_matrices(problem.instances, node)) return {whole};
  Components joined(size + qp.constraint_count());
  for_each_entry(*qp.P, [&](int i, int j, double value) { joined.join(i, value != 0 ? j : i); });
  for_each_entry(
      *qp.A, [&](int row, int j, double value) { joined.join(j, value != 0 ? size + row : j); });
  std::vector<int> sizes(size + qp.constraint_count());
  for (int place = 0; place < size; ++place) ++sizes[joined.root(place)];
  if (std::ranges::max(sizes) > size / fewest_blocks) return {whole};

  std::vector<Part> parts;
  std::vector<int> part_of_root(sizes.size());  // An empty row goes to the first.
  for (int place = 0, filled = smallest_block; place < size; ++place) {
    const int root = joined.root(place);
    if (sizes[root] > 0) {
      if (filled >= smallest_block) {
        parts.push_back({node});
        filled = 0;
      }
      filled += std::exchange(sizes[root], 0);
      part_of_root[root] = count(parts) - 1;
    }
    parts[part_of_root[root]].places.push_back(place);
  }
  for (int row = 0; row < qp.constraint_count(); ++row)
    parts[part_of_root[joined.root(size + row)]].rows.push_back(row);
  return parts;
}

std::unique_ptr<const Blocks> Blocks::of(const ProblemData& problem) {
  if (problem.is_black_box()) return nullptr;
  std::vector<Part> parts;
  for (int node = 0; node < problem.holdings.node_count(); ++node)
    std::ranges::move(parts_of(problem, node), std::back_inserter(parts));
  if (count(parts) == problem.holdings.node_count()) return nullptr;
  return std::make_unique<const Blocks>(problem, std::move(parts));
}

Blocks::Blocks(const ProblemData& whole, std::vector<Part> parts) : parts_(std::move(parts)) {
  const Holdings& holdings = whole.holdings;
  part_begin_.resize(holdings.node_count() + 1);
  split_.nodes.origin = whole.nodes.origin;
  split_.nodes.node_count = count(parts_);
  split_.variable_names = whole.variable_names;
  Quadratics first;
  for (Part& part : parts_) {
    const auto shared = holdings.shared_places(part.node);
    std::vector<int> held;
    for (const int place : part.places) {
      held.push_back(holdings.of(part.node)[place]);
      value_places_.push_back(holdings.begin[part.node] + place);
      const auto copy = std::ranges::lower_bound(shared, place);
      if (copy == shared.end() || *copy != place) continue;
      part.copies.push_back(static_cast<int>(copy - shared.begin()));
      copy_places_.push_back(holdings.copy_begin[part.node] + part.copies.back());
    }
    split_.holdings.add_node(held);
    split_.nodes.names.push_back(whole.nodes.name_of(part.node));
    if (!whole.lines.empty()) split_.lines.push_back(whole.lines[part.node]);
    const Quadratic& qp = whole.instances.first()[part.node];
    first.push_back(count(held) == qp.size()
                        ? qp
                        : Quadratic{submatrix(*qp.P, part.places, part.places),
                                    picked(qp.q, part.places),
                                    submatrix(*qp.A, part.rows, part.places),
                                    picked(qp.l, part.rows), picked(qp.u, part.rows)});
    part_begin_[part.node + 1] = count(first);
  }
  split_.holdings.find_copies();
  split_.instances = InstanceTable(std::move(first));
  for (int k = 1; k < whole.instance_count(); ++k)
    split_.instances.add(changes_from(whole.instances, k));
}

InstanceTable::Changes Blocks::changes_from(const InstanceTable& whole, int instance) const {
  InstanceTable::Changes changes;
  for (const auto& [node, qp] : whole.changes(instance)) {
    const bool is_whole = part_begin_[node + 1] == part_begin_[node] + 1;
    for (int p = part_begin_[node]; p < part_begin_[node + 1]; ++p) {
      const Quadratic& first = split_.instances.first()[p];
      const Part& part = parts_[p];
      changes[p] = is_whole ? qp
                            : Quadratic{first.P, picked(qp.q, part.places), first.A,
                                        picked(qp.l, part.rows), picked(qp.u, part.rows)};
    }
  }
  return changes;
}

std::shared_ptr<Instance> Blocks::joined(std::shared_ptr<const Instance> instance) const {
  return std::make_shared<Joined>(*this, std::move(instance));
}

}  // namespace edgetune::detail
