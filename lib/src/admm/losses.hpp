// A link loses each message with its probability, in either direction. The end of a pair that
// hears nothing skips its update. A centre that does not hear a member averages that member's last
// message, and the member skips its update, as it does where the answer is lost.
#pragma once

#include <memory>

#include "network/routes.hpp"
#include "support/basics.hpp"
#include "support/random.hpp"

namespace edgetune::detail {

/// What becomes of one incidence in one iteration.
enum class Delivery : std::uint8_t { complete, unanswered, unheard };

/// One pattern of lost messages, on one set of groups.
class Losses {
 public:
  Losses() = default;
  Losses(double probability, const Groups& groups, Random random);

  bool any() const { return risks_ != nullptr; }
  /// The same probabilities, and an independent pattern.
  Losses branch(std::uint64_t key) const;
  Losses branch(Stream stream) const { return branch(static_cast<std::uint64_t>(stream)); }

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

inline void validate_loss(double probability) {
  if (!(probability >= 0 && probability < 1))
    refuse("loss must lie in [0, 1), not {}", probability);
}

}  // namespace edgetune::detail
