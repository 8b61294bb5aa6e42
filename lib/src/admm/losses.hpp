// A link loses each message with its probability, in either direction. update.hpp has what the
// members of a group do then.
#pragma once

#include <edgetune/solve.hpp>

#include <memory>

#include "admm/update.hpp"
#include "network/routes.hpp"
#include "support/basics.hpp"
#include "support/random.hpp"

namespace edgetune::detail {

/// How often each link loses a message.
class LossRates {
 public:
  LossRates() = default;
  /// `usual` holds for the links that are not listed. Refuses what is no probability below 1.
  explicit LossRates(double usual, const std::vector<LinkLoss>& listed = {});

  bool any() const { return usual_ > 0 || varies(); }
  bool varies() const { return listed_ && !listed_->empty(); }
  double of(Edge link) const;
  /// The mean over so many links, which include those that are listed.
  double mean_over(int links) const;

 private:
  double usual_ = 0;
  /// Those that differ from that.
  std::shared_ptr<const std::map<std::pair<int, int>, double>> listed_;
};

/// True where some links are listed, and these groups send nothing over any of them.
bool avoids_listed_links(const Groups& groups, const std::vector<LinkLoss>& listed);
inline constexpr const char* avoided_links_note =
    "these groups send nothing over the links that `loss` lists";

/// One pattern of lost messages, on one set of groups.
class Losses {
 public:
  Losses() = default;
  Losses(const LossRates& rates, const Groups& groups, Random random);

  bool any() const { return risks_ != nullptr; }
  /// The same probabilities, and an independent pattern.
  Losses branch(std::uint64_t key) const;
  Losses branch(Stream stream) const { return branch(static_cast<std::uint64_t>(stream)); }

  /// For each incidence, the mean number of iterations that one update takes.
  Vector delays() const;
  /// For each incidence.
  void draw(int iteration, std::vector<Delivery>& deliveries) const;

 private:
  struct Risk {
    double unheard;
    double incomplete;
  };

  std::shared_ptr<const std::vector<Risk>> risks_;
  Random random_{0};
};

}  // namespace edgetune::detail
