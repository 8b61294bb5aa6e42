#include "report/verdict.hpp"

#include "design/verdict.hpp"
#include "report/labels.hpp"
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
    case Kind::adaptive:
      return "penalties that tune themselves";
    case Kind::uniform:
    case Kind::betweenness:
      return fmt::format("{} weights", name);
    default:
      return std::string(name);
  }
}

std::string gain_label(double gain, int budget) {
  const auto [better, worse] =
      budget > 0 ? std::array{"accurate", "far off"} : std::array{"fast", "slow"};
  const double ratio = std::max(gain, 1 / gain);
  return fmt::format("{:.{}f} times as {} as", ratio, ratio < 100 ? 2 : 0,
                     gain < 1 ? worse : better);
}

std::string verdict_clause(const Verdict& verdict, double own, int budget, std::string_view rival,
                           std::string_view problems) {
  const std::string design =
      budget > 0 ? fmt::format("After {} the design", counted(budget, "iteration")) : "The design";
  const std::string figures = budget > 0
                                  ? fmt::format("has an error of {} against {}", error_label(own),
                                                error_label(verdict.gain * own))
                                  : fmt::format("takes {} iterations against {}", count_figure(own),
                                                count_figure(verdict.gain * own));
  const std::string_view better = budget > 0 ? "more accurate" : "faster";
  switch (verdict.finding) {
    case Finding::alike:
      return fmt::format("{} {}, so it is no {} than {}", design, figures, better, rival);
    case Finding::unknown:
      return fmt::format("{} {}, but {} cannot tell whether it is {} than {}", design, figures,
                         problems, better, rival);
    default:
      return fmt::format("{} is {}{} {}", design,
                         verdict.gain_interval[1] == infinity ? "over " : "",
                         gain_label(verdict.gain, budget), rival);
  }
}

void admit_failure(const std::optional<Verdict>& verdict, const DesignOptions& options,
                   Objective objective, Document& document) {
  if (!verdict || !is_behind(verdict, options, objective)) return;
  const std::string lag =
      fmt::format("{} the rival '{}'", gain_label(verdict->gain, options.budget), verdict->rival);
  document.paragraph(
      has_lost(verdict, options, objective)
          ? fmt::format("The search failed: on the test set its result is {}. Use that instead.",
                        lag)
          : fmt::format("The result is {}, which a scalar metric rules out.", lag));
}

}  // namespace edgetune::detail
