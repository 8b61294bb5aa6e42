#pragma once

#include <map>

#include "problem/qp/quadratic.hpp"

namespace edgetune::detail {

/// A problem's instances. Each keeps only the nodes in which it differs from the first, since a
/// file may have thousands that each change one.
class InstanceTable {
 public:
  using Changes = std::map<int, Quadratic>;

  InstanceTable() = default;
  explicit InstanceTable(Quadratics first) : first_(std::move(first)), changes_(1) {}

  /// Adds an instance that is the first but for these nodes.
  void add(Changes changes) {
    std::erase_if(changes,
                  [&](const auto& change) { return change.second == first_[change.first]; });
    changes_.push_back(std::move(changes));
  }
  void add(Quadratics nodes) {
    Changes all;
    for (Quadratic& qp : nodes) all.emplace_hint(all.end(), count(all), std::move(qp));
    add(std::move(all));
  }

  int size() const { return count(changes_); }
  bool empty() const { return changes_.empty(); }
  const Quadratics& first() const { return first_; }
  const Changes& changes(int instance) const { return changes_[instance]; }
  Quadratics operator[](int instance) const {
    Quadratics nodes = first_;
    for (const auto& [node, qp] : changes_[instance]) nodes[node] = qp;
    return nodes;
  }

 private:
  Quadratics first_;
  std::vector<Changes> changes_;
};

}  // namespace edgetune::detail
