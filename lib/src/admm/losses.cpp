#include "admm/losses.hpp"

namespace edgetune::detail {

LossRates::LossRates(double usual, const std::vector<LinkLoss>& listed) : usual_(usual) {
  if (!(usual >= 0 && usual < 1)) refuse("loss must lie in [0, 1), not {}", usual);
  std::map<std::pair<int, int>, Vector> by_direction;
  for (const auto [source, target, loss] : listed) {
    if (!(loss >= 0 && loss <= 1)) refuse("a link's loss must lie in [0, 1), not {}", loss);
    by_direction[std::minmax(source, target)].push_back(loss);
  }
  std::map<std::pair<int, int>, double> by_link;
  for (const auto& [link, losses] : by_direction) {
    if (mean(losses) == 1)
      refuse(
          "a link that loses everything has failed: take it out, or name it in solve's `without`");
    if (mean(losses) != usual) by_link[link] = mean(losses);
  }
  listed_ = std::make_shared<const decltype(by_link)>(std::move(by_link));
}

double LossRates::of(Edge link) const {
  if (!listed_) return usual_;
  const auto found = listed_->find(ends_of(link));
  return found == listed_->end() ? usual_ : found->second;
}

double LossRates::mean_over(int links) const {
  if (!varies()) return usual_;
  double excess = 0;
  for (const auto& [link, loss] : *listed_) excess += loss - usual_;
  return usual_ + excess / std::max(links, count(*listed_));
}

bool avoids_listed_links(const Groups& groups, const std::vector<LinkLoss>& listed) {
  if (listed.empty()) return false;
  const Routes used(groups);
  return std::ranges::all_of(listed, [&](const LinkLoss& link) {
    return used.find({link.source, link.target}) < 0;
  });
}

Losses::Losses(const LossRates& rates, const Groups& groups, Random random) : random_(random) {
  if (!rates.any()) return;
  std::vector<Risk> risks;
  for (int j = 0; j < groups.size(); ++j) {
    const bool has_centre = centre_of(groups, j) != Groups::no_center;
    for (int k = groups.offsets[j]; k < groups.offsets[j + 1]; ++k) {
      const std::optional<Edge> link = link_of(groups, j, k);
      const double down = link ? rates.of(*link) : 0;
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

Vector Losses::delays() const {
  Vector all;
  for (const Risk& risk : *risks_) all.push_back(1 / (1 - risk.incomplete));
  return all;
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
