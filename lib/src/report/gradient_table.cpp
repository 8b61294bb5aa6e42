#include <edgetune/report.hpp>

#include "network/weighting.hpp"
#include "text/escape.hpp"

namespace edgetune {

std::string gradient_table(const Network& network, const Weighting& weighting,
                           const RateOptions& options) {
  const auto& data = detail::NetworkData::of(network);
  detail::validate(weighting, data);
  const auto of_rate = paper_rate(weighting, options).gradient;
  const auto of_ratio = spectral_objective(weighting, Objective::ratio, options.control).gradient;
  const Groups& groups = weighting.groups;
  const bool has_names = !data.group_names.empty() && groups == data.groups;
  std::string text = "group,node,weight,paper_rate,ratio\n";
  for (int j = 0; j < groups.size(); ++j) {
    const std::string group =
        detail::escape_cell(has_names ? data.group_names[j] : std::to_string(j));
    for (int k = groups.offsets[j]; k < groups.offsets[j + 1]; ++k) {
      text += fmt::format("{},{},{},{},{}\n", group,
                          detail::escape_cell(data.name_of(groups.members[k])),
                          weighting.weights[k], of_rate[k], of_ratio[k]);
    }
  }
  return text;
}

}  // namespace edgetune
