// Chooses the links that a design keeps, for a network or a problem alike.
#pragma once

#include <edgetune/design.hpp>

#include <algorithm>

#include "design/links/pruning.hpp"
#include "evaluate/conditions.hpp"
#include "network/grouping.hpp"
#include "network/skeleton.hpp"

namespace edgetune::detail {

/// Refuses `links` and `redundant` where they cannot apply.
void validate_links(const DesignOptions& options, const NetworkData* network);

struct LinkCandidates {
  std::vector<std::vector<Edge>> sets;  ///< None where all links may stay.
  std::vector<LinkTrial> trials;
  Status status = Status::converged;
};

/// Prunes a graph, and counts averaging roughly on the way. Refuses a number of links that it
/// cannot reach.
LinkCandidates search_links(const NetworkData& network, LinkRules rules, const Curvature& curvature,
                            const DesignOptions& options);

/// Several designs, one after the other, under one time limit.
class DesignSeries {
 public:
  explicit DesignSeries(const DesignOptions& options) : options_(options) {}

  /// The options for the next, with one of so many shares of the time that is left.
  DesignOptions next(int shares = 1) const {
    DesignOptions options = options_;
    options.time_limit =
        is_interrupted() ? 1e-3 : std::max(1e-3, (options_.time_limit - clock_.elapsed()) / shares);
    if (is_interrupted()) options.control.progress = nullptr;  // It would cancel the set-up too.
    return options;
  }
  void note(Status status) {
    if (!is_interrupted() && (status == Status::time_limit || status == Status::interrupted))
      cut_short_ = status;
  }
  bool is_interrupted() const { return cut_short_ == Status::interrupted; }
  bool is_cut_short() const { return cut_short_.has_value(); }
  Status status(Status own) const {
    return own == Status::no_convergence ? own : cut_short_.value_or(own);
  }

 private:
  const DesignOptions& options_;
  Context clock_;
  std::optional<Status> cut_short_;
};

/// What a choice among whole designs goes by.
template <class Result>
double cost_of(const Result& made, const DesignOptions& options) {
  if (made.status == Status::no_convergence) return infinity;
  if (options.budget > 0) return std::fmin(made.budget_error, infinity);
  Objective objective = options.objective;
  if constexpr (requires { made.objective; }) objective = made.objective;
  const double iterations = objective == Objective::worst_case && !options.no_baselines
                                ? made.worst_iterations
                                : made.iterations;
  return std::fmin(options.links == fewest_links ? made.messages : iterations, infinity);
}

/// `design_on(links, options)` designs on those links, and on all of them for a null pointer.
template <class DesignOn>
auto design_with_links(const NetworkData& network, const LinkRules& rules,
                       const Curvature& curvature, const DesignOptions& options,
                       const DesignOn& design_on) {
  DesignSeries series(options);
  const LinkCandidates candidates = search_links(network, rules, curvature, series.next(4));
  series.note(candidates.status);
  const bool by_messages = options.links == fewest_links;
  const auto cost = [&](const auto& made) { return cost_of(made, options); };
  using Result = decltype(design_on(nullptr, options));
  std::optional<Result> best;
  for (const std::vector<Edge>& links : candidates.sets) {
    if (best && series.is_cut_short()) break;
    Result made = design_on(&links, series.next());
    series.note(made.status);
    if (!best || cost(made) < cost(*best)) best = std::move(made);
  }
  Result whole = design_on(nullptr, series.next());
  series.note(whole.status);
  // Only a finished design can show what the dropped links were worth.
  if (best && series.is_cut_short())
    whole.iterations = whole.worst_iterations = whole.messages = whole.budget_error = not_a_number;
  if (!best || ((by_messages || whole.links <= *options.links) && cost(whole) < cost(*best)))
    best = whole;
  best->status = series.status(best->status);
  best->pruning = {whole.links, whole.iterations, whole.messages,
                   count_bridges(best->groups.node_count, links_of(best->groups)),
                   candidates.trials};
  return *best;
}

}  // namespace edgetune::detail
