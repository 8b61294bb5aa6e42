#include "report/labels.hpp"

#include <algorithm>

#include "support/basics.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {

std::string weights_label(const std::string& name, bool sampled) {
  return sampled ? name + " (sampled)" : name;
}

std::string curvature_label(const Curvature& curvature) {
  const bool varies = curvature.alphas().size() + curvature.betas().size() > 2;
  return fmt::format("curvature {:.4g} to {:.4g}{}", std::ranges::min(curvature.alphas()),
                     std::ranges::max(curvature.betas()), varies ? " by node" : "");
}

std::string grouping_label(const Contender& contender) {
  return contender.grouping + (std::isnan(contender.gap) ? " groups" : "");
}

std::string worst_label(double iterations, bool is_estimate) {
  if (!std::isfinite(iterations)) return "-";
  return fmt::format("{}{:.0f}", is_estimate ? "~" : "", iterations);
}

std::string loss_label(double loss, const std::vector<LinkLoss>& listed) {
  if (!listed.empty()) {
    return fmt::format(", up to {:.3g}% of a link's messages lost",
                       100 * std::max(loss, std::ranges::max(listed, {}, &LinkLoss::loss).loss));
  }
  return loss > 0 ? fmt::format(", {:.4g}% of messages lost", 100 * loss) : "";
}

std::string goal_label(double tolerance, bool by_residuals, double bound) {
  if (bound > 0) return fmt::format("an error of {} in your units", bound);
  return fmt::format("{} of {}", by_residuals ? "relative residuals" : "a relative error",
                     tolerance);
}

std::string budget_label(int budget, bool by_residuals) {
  return fmt::format("the relative {} after {}", by_residuals ? "residuals" : "error",
                     counted(budget, "iteration"));
}

std::string error_label(double error) {
  return std::isnan(error) ? "-" : fmt::format("{:.2e}", error);
}

std::string limit_line(int diameter) {
  return fmt::format("At a diameter of {}, no weights are exact in fewer than {} iterations.",
                     diameter, diameter + 1);
}

std::string self_tuning_line(double adaptive_iterations, double iterations) {
  if (!(adaptive_iterations <= 1.25 * iterations)) return "";
  return fmt::format(
      "You could do without a design: penalties that tune themselves take {:.0f} iterations here "
      "(solve --adapt).",
      adaptive_iterations);
}

std::string idle_links_line(int idle, bool is_hypergraph) {
  return fmt::format(
      "{} {} idle, so a failure of another stalls the solver; --redundant avoids this.",
      counted(idle, is_hypergraph ? "incidence" : "link"), idle == 1 ? "is" : "are");
}

}  // namespace edgetune::detail
