#include "problem/black_box.hpp"

#include <algorithm>

#include "support/memory.hpp"

namespace edgetune::detail {
namespace {

// Large enough to stand out from the error of an iterative solver, and small enough to cross few
// kinks of a cost.
constexpr double relative_nudge = 1e-4;

struct BlackBoxInstance final : Instance {
  BlackBoxInstance(const Holdings& holdings, BlackBox box, int index, Vector tilt)
      : holdings(holdings), box(std::move(box)), index(index), tilt(std::move(tilt)) {}

  std::unique_ptr<LocalSteps> start(Context& context) const override;

  const Holdings& holdings;
  BlackBox box;
  int index;
  Vector tilt;
};

class BlackBoxSteps final : public LocalSteps {
 public:
  explicit BlackBoxSteps(const BlackBoxInstance& instance)
      : instance_(instance),
        holdings_(instance.holdings),
        takes_matrix_(instance.box.metric >= Metric::matrix),
        penalty_begin_{0},
        linear_(holdings_.variables.size()),
        values_(linear_),
        is_new_(holdings_.node_count()) {
    for (int node = 0; node < holdings_.node_count(); ++node) {
      const std::size_t size = holdings_.of(node).size();
      penalty_begin_.push_back(penalty_begin_.back() + (takes_matrix_ ? size * size : size));
    }
    penalties_.resize(penalty_begin_.back());
  }

  void set_penalty(int node, ConstSpan penalty) override {
    const auto places = holdings_.shared_places(node);
    const bool is_diagonal = penalty.size() == places.size();
    std::ranges::fill(penalty_of(node), 0);
    for (std::size_t a = 0; a < places.size(); ++a) {
      if (is_diagonal) entry(node, places[a], places[a]) = penalty[a];
      for (std::size_t b = 0; b < places.size() && !is_diagonal; ++b) {
        entry(node, places[a], places[b]) = penalty[a * places.size() + b];
      }
    }
    is_new_[node] = 1;
  }

  void minimize(int node, ConstSpan pull, Span x) override {
    const auto places = holdings_.shared_places(node);
    const Span linear = slice(linear_, holdings_.begin, node);
    const Span values = slice(values_, holdings_.begin, node);
    for (int c = 0; c < count(places); ++c) {
      const double tilt =
          instance_.tilt.empty() ? 0 : instance_.tilt[holdings_.copy_begin[node] + c];
      linear[places[c]] = tilt - pull[c];
    }
    const bool is_new = std::exchange(is_new_[node], 0) != 0;
    instance_.box.solver({node, instance_.index, penalty_of(node), linear, is_new}, values);
    for (const double value : values) {
      if (std::isfinite(value)) continue;
      throw FailedStep(node, fmt::format("it gave {}", value));
    }
    for (int c = 0; c < count(places); ++c) x[c] = values[places[c]];
  }

  Vector node_values() const override { return values_; }

  bool differentiates_by_differences() const override { return true; }

  void differentiate(int node, int /*iteration*/, ConstSpan pull, ConstSpan x,
                     Span direction) override {
    const auto places = holdings_.shared_places(node);
    double size = 0;
    double length = 0;
    for (int c = 0; c < count(places); ++c) {
      const double stiffness = entry(node, places[c], places[c]);
      size += stiffness * square(x[c]) + square(pull[c]) / stiffness;
      length += square(direction[c]) / stiffness;
    }
    if (length == 0) return;
    // Behind a failed link the direction is so short that the ratio of these would overflow.
    const double nudge = relative_nudge * std::sqrt(size > 0 ? size : 1) / std::sqrt(length);
    Vector nudged(pull.begin(), pull.end());
    add_scaled(nudge, direction, nudged.data());
    minimize(node, nudged, direction);
    for (int c = 0; c < count(x); ++c) direction[c] = (direction[c] - x[c]) / nudge;
  }

 private:
  Span penalty_of(int node) {
    return {penalties_.data() + penalty_begin_[node], penalties_.data() + penalty_begin_[node + 1]};
  }

  double& entry(int node, int row, int column) {
    return penalty_of(node)[takes_matrix_ ? row * holdings_.of(node).size() + column : row];
  }

  const BlackBoxInstance& instance_;
  const Holdings& holdings_;
  bool takes_matrix_;
  std::vector<std::size_t> penalty_begin_;
  Vector penalties_;
  Vector linear_;
  Vector values_;
  std::vector<char> is_new_;  ///< Not bool, whose neighbours two threads could not write at once.
};

std::unique_ptr<LocalSteps> BlackBoxInstance::start(Context& /*context*/) const {
  return std::make_unique<BlackBoxSteps>(*this);
}

}  // namespace

std::shared_ptr<Instance> black_box_instance(const Holdings& holdings, BlackBox box, int instance,
                                             Vector tilt) {
  if (box.metric >= Metric::matrix) {
    double entries = 0;
    for (int node = 0; node < holdings.node_count(); ++node) {
      entries += square(count(holdings.of(node)));
    }
    require_memory("a whole penalty matrix for each node's solver", entries * sizeof(double));
  }
  auto made =
      std::make_shared<BlackBoxInstance>(holdings, std::move(box), instance, std::move(tilt));
  if (!made->box.solution.empty()) made->solution = holdings.on_copies(made->box.solution);
  if (made->box.size > 0) made->sizes.assign(holdings.copy_count(), made->box.size);
  made->work = made->box.work_per_node * holdings.node_count();
  made->is_reentrant = made->box.is_reentrant;
  return made;
}

}  // namespace edgetune::detail
