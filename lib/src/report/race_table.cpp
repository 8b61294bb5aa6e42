#include "report/race_table.hpp"

#include <algorithm>

#include "evaluate/goal.hpp"
#include "evaluate/rivals/rivals.hpp"
#include "report/failure_report.hpp"
#include "report/labels.hpp"
#include "report/verdict.hpp"
#include "support/basics.hpp"

namespace edgetune::detail {
namespace {

constexpr double tie = 0.02;

/// With the best of the reference contenders that were tuned alike.
std::string comparison(const Contender& contender, const std::vector<Contender>& all,
                       Kind reference) {
  if (!contender.arrived) return "did not converge";
  if (contender.kind == reference) return "";
  const bool has_budget = !std::isnan(contender.budget_error);
  const auto figure = has_budget                               ? &Contender::budget_error
                      : contender.tuning == Tuning::worst_case ? &Contender::worst_iterations
                                                               : &Contender::iterations;
  double best = infinity;
  for (const Contender& rival : all) {
    const bool is_alike = contender.tuning == Tuning::own || rival.tuning == contender.tuning;
    if (rival.kind == reference && rival.grouping == contender.grouping && is_alike) {
      best = std::fmin(best, rival.*figure);
    }
  }
  if (best == infinity) return "faster";
  const double ratio = contender.*figure / best;
  if (has_budget) return fmt::format("{:.3g}x the error", ratio);
  if (std::abs(ratio - 1) <= tie) return "as fast";
  return ratio < 1 ? fmt::format("{:.2f}x faster", 1 / ratio)
                   : fmt::format("{:.2f}x slower", ratio);
}

std::string whole_figure(double value) {
  return std::isnan(value) ? "-" : fmt::format("{:.0f}", value);
}

std::string count_label(const Contender& c) {
  if (!std::isnan(c.budget_error)) return error_label(c.budget_error);
  return c.arrived ? count_figure(c.iterations) : fmt::format("> {}", c.max_iterations);
}

std::string spread_label(const Contender& c) {
  return c.arrived ? fmt::format("{:.0f}-{:.0f}", c.iterations_p5, c.iterations_p95) : "-";
}

std::vector<std::string> row_of(const Contender& c, const std::vector<std::string>& rates,
                                const std::string& verdict) {
  std::vector<std::string> row{c.grouping, weights_label(c.name, c.sampled),
                               std::string(to_string(c.tuning)), figure(c.published_gamma),
                               fmt::format("{:.3f}", c.theta)};
  row.insert(row.end(), rates.begin(), rates.end());
  row.insert(row.end(), {count_label(c), spread_label(c),
                         worst_label(c.worst_iterations, c.worst_iterations_is_estimate),
                         whole_figure(c.rounds), whole_figure(c.messages), verdict});
  return row;
}

}  // namespace

bool has_global_rates(const std::vector<Contender>& contenders) {
  return std::ranges::all_of(contenders, [](const Contender& c) {
    return std::isnan(c.global_gap) == std::isnan(c.certified_gap);
  });
}

TextTable race_table(const std::vector<Contender>& contenders, const NetworkData& network) {
  const bool is_global = has_global_rates(contenders);
  TextTable table{{{"grouping", "weights", "tuning", "gamma", "theta", "delta* at 1/2",
                    is_global ? "guaranteed" : "for quadratics", "iterations", "5%-95%", "worst",
                    "rounds", "messages", "vs betweenness"}},
                  3};
  for (const Contender& c : contenders) {
    table.rows.push_back(row_of(
        c,
        {rate_figure(c.plain_paper_gap), rate_figure(is_global ? c.global_gap : c.certified_gap)},
        comparison(c, contenders, Kind::betweenness)));
  }
  if (std::ranges::count(contenders, Kind::betweenness, &Contender::kind) == 0) {
    for (auto& row : table.rows) row.pop_back();
  }
  if (std::ranges::any_of(contenders,
                          [](const Contender& c) { return c.critical_link.has_value(); })) {
    table.rows[0].insert(table.rows[0].end(), {"after a failure", "failed link"});
    for (int row = 1; const Contender& c : contenders)
      std::ranges::move(FailureFigures(c).cells(network), std::back_inserter(table.rows[row++]));
  }
  return table;
}

TextTable problem_race_table(const std::vector<Contender>& contenders) {
  TextTable table{{{"grouping", "penalties", "tuning", "gamma", "theta", "iterations", "5%-95%",
                    "worst", "rounds", "messages", "vs one rho"}},
                  3};
  for (const Contender& c : contenders) {
    table.rows.push_back(row_of(c, {}, comparison(c, contenders, Kind::one_rho)));
  }
  return table;
}

TextTable mixing_race_table(const std::vector<Contender>& contenders) {
  TextTable table{{{"method", "weights", "gap", "step", "iterations", "5%-95%", "rounds",
                    "messages", "vs metropolis"}},
                  2};
  for (const Contender& c : contenders) {
    const bool is_admm = std::isnan(c.gap);
    table.rows.push_back({is_admm ? "whadmm, " + c.grouping : c.grouping, c.name, figure(c.gap),
                          is_admm ? "-" : figure(c.gamma), count_label(c), spread_label(c),
                          whole_figure(c.rounds), whole_figure(c.messages),
                          is_admm ? "" : comparison(c, contenders, Kind::metropolis)});
  }
  return table;
}

TextTable for_budget(TextTable table) {
  std::ranges::replace(table.rows[0], std::string("iterations"), std::string("error"));
  for (const char* heading : {"5%-95%", "worst"}) {
    const auto column = std::ranges::find(table.rows[0], heading) - table.rows[0].begin();
    for (auto& row : table.rows) {
      if (column < count(row)) row.erase(row.begin() + column);
    }
  }
  return table;
}

std::string closing_line(const std::vector<Contender>& contenders, int budget) {
  const auto fastest = [&](const auto& is_wanted) {
    const Contender* best = nullptr;
    for (const Contender& c : contenders) {
      if (c.arrived && is_wanted(c) &&
          (best == nullptr || count_or_error(c) < count_or_error(*best)))
        best = &c;
    }
    return best;
  };
  const Contender* ours = fastest([](const Contender& c) {
    return c.diameter > 0 && (c.kind == Kind::design || c.kind == Kind::given);
  });
  if (ours == nullptr) return "";
  const auto fastest_of = [&](std::initializer_list<Kind> kinds) {
    return fastest([&](const Contender& c) {
      return std::ranges::count(kinds, c.kind) > 0 && c.grouping == ours->grouping;
    });
  };
  std::string text = fmt::format("{} The '{}' weights on {} {} {}", limit_line(ours->diameter),
                                 ours->name, grouping_label(*ours),
                                 budget > 0 ? "leave an error of" : "take", count_label(*ours));
  const auto gain_over = [&](const Contender& rival) {
    return gain_label(count_or_error(rival) / count_or_error(*ours), budget);
  };
  const Contender* best = fastest_of({Kind::uniform, Kind::betweenness});
  if (best == nullptr) return text + ".";
  text += fmt::format(". They are {} {}, the best heuristic here", gain_over(*best),
                      rival_label(best->kind, best->name));
  if (const Contender* other = fastest_of({Kind::betweenness}); other != nullptr && other != best)
    text += fmt::format(", and {} betweenness", gain_over(*other));
  return text + ".";
}

std::string global_sum_line(const std::vector<Contender>& contenders) {
  if (std::ranges::none_of(contenders, is_rule, &Contender::kind)) return "";
  return std::ranges::any_of(contenders, &Contender::needs_global_sum)
             ? "Balancing and Anderson acceleration need a global sum in each iteration. The other "
               "contenders need none."
             : "No contender needs a global sum.";
}

std::vector<std::string> race_verdicts(const std::vector<Contender>& contenders, int budget) {
  if (std::ranges::none_of(contenders, &Contender::arrived)) return {"No contender converged."};
  std::vector measures{std::pair("Fewest iterations", &Contender::iterations),
                       std::pair("Fewest rounds", &Contender::rounds),
                       std::pair("Fewest messages", &Contender::messages)};
  if (budget > 0) measures = {{"Least error", &Contender::budget_error}};
  const auto shown = budget > 0 ? error_label : count_figure;
  std::vector<std::string> verdicts;
  for (const auto& measure : measures) {
    const auto cost = [&](const Contender& c) { return c.arrived ? c.*measure.second : infinity; };
    const Contender& winner = *std::ranges::min_element(contenders, {}, cost);
    double elsewhere = infinity;
    std::string other_grouping;
    for (const Contender& c : contenders) {
      if (c.grouping == winner.grouping || cost(c) >= elsewhere) continue;
      elsewhere = cost(c);
      other_grouping = c.grouping;
    }
    verdicts.push_back(fmt::format(
        "{}: {} with {}, {}{}.", measure.first, grouping_label(winner),
        is_rule(winner.kind)
            ? rival_label(winner.kind, winner.name)
            : fmt::format("'{}' weights", weights_label(winner.name, winner.sampled)),
        shown(cost(winner)),
        elsewhere < infinity ? fmt::format(" (best on {}: {})", other_grouping, shown(elsewhere))
                             : ""));
  }
  return verdicts;
}

}  // namespace edgetune::detail
