// Drops the links of least leverage, a share of the spare ones at a time. A link's leverage is its
// conductance times the effective resistance between its ends, under smooth weights on pairs: the
// share of the current between them that it carries. A link that loses messages counts for less.
#pragma once

#include "admm/losses.hpp"
#include "network/network_data.hpp"
#include "support/basics.hpp"
#include "support/context.hpp"

namespace edgetune::detail {

/// What must stay in one piece.
struct LinkRules {
  /// Sets of nodes, each in rising order, that the links among them must connect.
  std::vector<std::vector<int>> sets;
  bool redundant = false;
};

/// Its links pass through the same sequence whatever number is asked for.
class LinkPruner {
 public:
  /// The links are sorted, and each lies within one of the sets. `curvatures` has one number a
  /// node.
  LinkPruner(std::vector<Edge> links, LinkRules rules, Vector curvatures, LossRates loss,
             Context& context);

  /// Smooths the weights and measures the leverage. A stop leaves that of the last call.
  void weigh();
  /// Drops some links, but not below `fewest`. False where none can go.
  bool drop(int fewest);

  const std::vector<Edge>& links() const { return links_; }
  /// One for each end of each link.
  const Vector& weights() const { return weights_; }

 private:
  std::vector<bool> needed(const std::vector<int>& ranking) const;
  std::vector<int> spare_links(const std::vector<int>& ranking) const;
  std::vector<int> removable_link(const std::vector<int>& ranking) const;

  std::vector<Edge> links_;
  LinkRules rules_;
  Vector curvatures_;
  LossRates loss_;
  Context& context_;
  Vector weights_;
  Vector leverage_;
  std::vector<bool>
      is_in_tree_;  ///< Those rank first, so the links that remain at the end are a good tree.
  bool is_weighed_ = false;
};

}  // namespace edgetune::detail
