#include "report/verdict.hpp"

#include "design/verdict.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {

Json verdict_json(const std::optional<Verdict>& verdict) {
  if (!verdict) return nullptr;
  return {{"rival", verdict->rival.empty() ? Json() : Json(verdict->rival)},
          {"gain", verdict->gain},
          {"gain_interval", verdict->gain_interval},
          {"finding", to_string(verdict->finding)}};
}

std::string rival_label(Kind kind, std::string_view name) {
  switch (kind) {
    case Kind::scaled:
      return "one rho on rescaled variables";
    case Kind::anderson:
      return "Anderson acceleration";
    case Kind::uniform:
    case Kind::betweenness:
      return fmt::format("{} weights", name);
    default:
      return std::string(name);
  }
}

std::string gain_label(double gain) {
  return fmt::format("{:.2f} times as {} as", std::max(gain, 1 / gain), gain < 1 ? "slow" : "fast");
}

std::string verdict_clause(const Verdict& verdict, double iterations, std::string_view rival,
                           std::string_view problems) {
  const std::string own = count_figure(iterations);
  const std::string theirs = count_figure(verdict.gain * iterations);
  switch (verdict.finding) {
    case Finding::alike:
      return fmt::format("The design takes {} iterations against {}, so it is no faster than {}",
                         own, theirs, rival);
    case Finding::unknown:
      return fmt::format(
          "The design takes {} iterations against {}, but {} cannot tell whether it is faster than "
          "{}",
          own, theirs, problems, rival);
    default:
      return fmt::format("The design is {}{} {}",
                         verdict.gain_interval[1] == infinity ? "over " : "",
                         gain_label(verdict.gain), rival);
  }
}

void admit_failure(const std::optional<Verdict>& verdict, const DesignOptions& options,
                   Objective objective, Document& document) {
  if (!verdict || !is_behind(verdict, options, objective)) return;
  const std::string lag =
      fmt::format("{} the rival '{}'", gain_label(verdict->gain), verdict->rival);
  document.paragraph(
      has_lost(verdict, options, objective)
          ? fmt::format("The search failed: on the test set its result is {}. Use that instead.",
                        lag)
          : fmt::format("The result is {}, which a scalar metric rules out.", lag));
}

}  // namespace edgetune::detail
