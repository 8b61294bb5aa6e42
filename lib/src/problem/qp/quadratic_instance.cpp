#include "problem/qp/quadratic_instance.hpp"

#include <algorithm>

#include "problem/qp/node_solver.hpp"

namespace edgetune::detail {
namespace {

/// The active faces from some iteration on.
struct Piece {
  int first_iteration;
  std::vector<Projection::Face> faces;
};

class QuadraticSteps final : public LocalSteps {
 public:
  QuadraticSteps(const QuadraticInstance& instance, Context& context)
      : instance_(instance), steps_(instance.nodes.size()) {
    const Vector units = instance.holdings.on_copies(instance.units.variables);
    solvers_.reserve(steps_.size());
    for (int node = 0; node < count(steps_); ++node) {
      solvers_.emplace_back(instance.nodes[node], slice(units, instance.holdings.copy_begin, node),
                            instance.units.cost, context);
    }
  }

  void set_penalty(int node, ConstSpan penalty) override {
    at_node(node, [&] { solvers_[node].set_penalty(penalty); });
  }

  void minimize(int node, ConstSpan pull, Span x) override {
    NodeSolver& solver = solvers_[node];
    at_node(node, [&] { solver.minimize(pull, x); });
    if (pieces_.empty()) return;
    std::vector<Piece>& pieces = pieces_[node];
    if (pieces.empty() || pieces.back().faces != solver.active()) {
      pieces.push_back({steps_[node], solver.active()});
    }
    ++steps_[node];
  }

  Vector node_values() const override {
    Vector all;
    for (const NodeSolver& solver : solvers_) {
      const Vector own = solver.values();
      all.insert(all.end(), own.begin(), own.end());
    }
    for (int k = 0; k < count(all); ++k)
      all[k] *= instance_.units.variables[instance_.holdings.variables[k]];
    return all;
  }

  void record() override { pieces_.resize(solvers_.size()); }

  void differentiate(int node, int iteration, ConstSpan /*pull*/, ConstSpan /*x*/,
                     Span direction) override {
    const auto later =
        std::ranges::upper_bound(pieces_[node], iteration, {}, &Piece::first_iteration);
    solvers_[node].differentiate(std::prev(later)->faces, direction);
  }

 private:
  const QuadraticInstance& instance_;
  std::vector<NodeSolver> solvers_;
  std::vector<int> steps_;
  std::vector<std::vector<Piece>> pieces_;
};

}  // namespace

QuadraticInstance::QuadraticInstance(const Holdings& holdings, const Units& units,
                                     std::vector<Condensed> condensed, Magnitude magnitude)
    : holdings(holdings), units(units), nodes(std::move(condensed)), magnitude(magnitude) {
  sizes = scaled(holdings.on_copies(units.variables), magnitude.length);
  cost_size = units.cost * magnitude.force * magnitude.length;
  for (const Condensed& node : nodes) work += NodeSolver::work(*node.coordinates);
}

std::unique_ptr<LocalSteps> QuadraticInstance::start(Context& context) const {
  return std::make_unique<QuadraticSteps>(*this, context);
}

}  // namespace edgetune::detail
