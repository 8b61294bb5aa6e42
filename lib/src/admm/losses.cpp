#include "admm/losses.hpp"

namespace edgetune::detail {

Losses::Losses(double probability, const Groups& groups, Random random) : random_(random) {
  if (probability == 0) return;
  std::vector<Risk> risks;
  for (int j = 0; j < groups.size(); ++j) {
    const bool has_centre = centre_of(groups, j) != Groups::no_center;
    for (int k = groups.offsets[j]; k < groups.offsets[j + 1]; ++k) {
      const double down = link_of(groups, j, k) ? probability : 0;
      const double up = has_centre ? down : 0;
      risks.push_back({up, up + (1 - up) * down});
    }
  }
  risks_ = std::make_shared<const std::vector<Risk>>(std::move(risks));
}

Losses Losses::branch(std::uint64_t key) const {
  Losses other = *this;
  other.random_ = random_.branch(key);
  return other;
}

void Losses::draw(int iteration, std::vector<Delivery>& deliveries) const {
  Random draws = random_.branch(iteration);
  deliveries.resize(risks_->size());
  std::ranges::transform(*risks_, deliveries.begin(), [&](const Risk& risk) {
    const double luck = draws.uniform();
    return luck >= risk.incomplete ? Delivery::complete
           : luck >= risk.unheard  ? Delivery::unanswered
                                   : Delivery::unheard;
  });
}

}  // namespace edgetune::detail
