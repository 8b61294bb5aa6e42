#include <edgetune/design.hpp>

#include "design/links/link_search.hpp"
#include "design/problem/scores.hpp"
#include "design/problem/search.hpp"
#include "design/problem/starts.hpp"
#include "network/matched_tree.hpp"
#include "network/weighting.hpp"
#include "problem/builtin.hpp"
#include "support/time_budget.hpp"

namespace edgetune {
namespace {

using namespace detail;

SearchRules rules_of(const DesignOptions& options) {
  return {options.metric ? std::vector{*options.metric} : std::vector<Metric>(), options.symmetric,
          options.redundant};
}

/// One search on one split of the instances, with all that it needs.
struct Fold {
  Fold(const ProblemData& problem, const Split& split, const BoundWeights& groups,
       const DesignOptions& options, const SearchRules& rules, const Goal& goal, Context& context)
      : sets(problem, split, options.test ? &ProblemData::of(*options.test) : nullptr, goal,
             context, options.weights ? groups.penalties.shape(groups.sharing) : richest_of(rules)),
        subject(sets, groups, goal, options.symmetric, context),
        search(subject, goal, !options.no_baselines) {}

  InstanceSets sets;
  ProblemSubject subject;
  ProblemSearch search;
  Standings standings;
};

class ProblemDesigner {
 public:
  ProblemDesigner(const ProblemData& problem, const DesignOptions& options, Context& context)
      : problem_(problem),
        options_(options),
        context_(context),
        rules_(with_usual_shape(problem, rules_of(options))),
        goal_(goal_of(options)),
        pattern_(options.weights
                     ? with_named_variables(problem, *options.weights)
                     : heuristic_weights(problem, Heuristic::uniform, options.grouping, context)),
        groups_(bind(problem, pattern_)),
        budget_(context, options.time_limit) {
    goal_.worst_case = options.objective == Objective::worst_case;
    goal_.is_frugal = options.no_baselines && options.effort == Effort::low && !options.weights;
  }

  ProblemDesign run() {
    std::vector<Split> splits(1);
    budget_.run_until(1, [&] {
      splits = plan_splits(problem_, options_.test.has_value(), context_, options_.warm_start);
    });
    std::optional<Fold> whole;
    run_fold(splits[0], 0, count(splits), whole);
    for (int k = 1; k < count(splits) && whole && whole->standings.design; ++k) {
      std::optional<Fold> fold;
      run_fold(splits[k], k, count(splits), fold);
      if (fold && fold->standings.design) whole->standings.add(fold->standings);
    }
    ProblemDesign result{.groups = pattern_.groups,
                         .status = Status::no_convergence,
                         .search_iterations = searched_};
    adopt(whole ? whole->search.designer.best() : Measured{{groups_.penalties}}, result);
    if (whole) record(*whole, result);
    explain(whole ? &*whole : nullptr, count(splits) > 1, result);
    return result;
  }

 private:
  /// Starts, descent, choice and score, in the `index`th of so many equal shares of the time.
  void run_fold(const Split& split, int index, int shares, std::optional<Fold>& fold) {
    const auto until = [&](double share, FunctionRef<void()> step) {
      budget_.run_until((index + share) / shares, step);
    };
    const std::int64_t before = context_.iterations;
    until(0.75, [&] {
      if (split.validation.empty()) return;
      ProblemSearch& search =
          fold.emplace(problem_, split, groups_, options_, rules_, goal_, context_).search;
      if (!options_.weights) return search.run(rules_);
      Measured kept{{groups_.penalties}};
      if (options_.symmetric) tie_members(pattern_.groups, kept.penalties.weights);
      search.designer.adopt(std::move(kept));
      search.designer.tune(options_.gamma);
    });
    if (!fold) return;
    ProblemSearch& search = fold->search;
    until(0.85, [&] {
      if (options_.weights) return;
      search.designer.tune();
      search.designer.choose(search.richest);
    });
    searched_ +=
        context_.iterations - before -
        (options_.no_baselines ? 0 : search.rivals.iterations() + fold->subject.scan_iterations);
    if (search.designer.best().is_measured())
      until(1, [&] {
        fold->standings.score(search, !options_.no_baselines);
        if (!options_.no_baselines && !options_.weights && options_.effort != Effort::low &&
            shares == 1)
          fold->standings.with_coordinator = iterations_with_coordinator(search);
      });
  }

  void adopt(const Candidate& best, ProblemDesign& result) const {
    const Weighting weighting = with_penalties(pattern_, best.penalties);
    result.gamma = options_.gamma.value_or(score_of({best, {}}).gamma);
    result.weights =
        scaled(weighting.weights, options_.weights ? 1 : best.parameters.gamma / result.gamma);
    result.shared = weighting.shared;
    result.by_member = weighting.by_member;
    result.theta = best.parameters.theta;
    result.metric = best.penalties.shape(groups_.sharing);
  }

  void record(const Fold& fold, ProblemDesign& result) const {
    const Standings& standings = fold.standings;
    const Designer& designer = fold.search.designer;
    result.max_iterations = fold.search.study.limits.iterations;
    result.by_residuals = fold.subject.by_residuals();
    // For want of time, the runs that chose it may be all that there are.
    const bool has_arrived =
        standings.validation.runs.empty()
            ? designer.best().score() < result.max_iterations
            : standings.design->measurement.any_converged() || standings.validation.any_converged();
    if (has_arrived) result.status = budget_.status(designer.status());
    if (!standings.design) return;
    const Measurement& card = standings.design->measurement;
    result.iterations = card.mean();
    result.coordinator_iterations = standings.with_coordinator;
    result.arrived = card.all_converged();
    result.worst_iterations = card.longest();
    if (result.status == Status::converged && !result.arrived) result.status = Status::effort_limit;
    const bool is_guess = fold.sets.test.empty() && fold.sets.validation.size() == 1;
    result.variations = fold.subject.test_copies();
    result.held_back = is_guess ? 0 : count(card.runs);
    result.iterations_interval =
        interval_of(card, standings.validation, is_guess, problem_.may_have_limits());
    for (const Measured& shape : standings.shapes) {
      result.metrics.push_back(score_of(shape));
    }
    double fewest = infinity;
    for (const Measured& rival : standings.rivals) {
      result.baselines.push_back(score_of(rival));
      if (rival.kind != Kind::anderson) fewest = std::min(fewest, rival.measurement.mean());
    }
    if (!standings.is_complete || standings.rivals.empty()) return;
    const double saved = fewest - result.iterations;
    result.payback_solves =
        saved > 0 ? std::ceil(static_cast<double>(result.search_iterations) / saved) : infinity;
  }

  void explain(const Fold* fold, bool is_cross_validated, ProblemDesign& result) const {
    const auto note = [&](std::string text) { result.notes.push_back(std::move(text)); };
    if (result.status == Status::no_convergence &&
        budget_.status(Status::converged) != Status::converged)
      note("it was stopped before any penalties had arrived");
    if (fold == nullptr) return;
    const Designer& designer = fold->search.designer;
    if (fold->sets.test.empty() && fold->sets.validation.size() == 1) {
      note(fmt::format("there is one instance, so the count is a guess: it is for {}",
                       fold->subject.test_copies() == 0
                           ? "that instance, as its perturbed copies were too unlike it"
                       : problem_.is_black_box()
                           ? "copies with perturbed linear terms"
                           : "copies whose q and equalities were perturbed by up to 10%"));
    }
    if (!options_.metric && !options_.weights && !rules_.shapes.empty())
      note(
          "a large node falls apart into blocks, which a matrix would tie together, so the metric "
          "is diagonal unless you ask for another");
    if (is_cross_validated)
      note(
          "there are too few instances to hold any back, so each was counted with a design that "
          "was made without it");
    if (designer.best().kind != Kind::design)
      note(fmt::format("no design was clearly faster than {}, tuned, so that is the result",
                       designer.best().name));
    if (!designer.failure().empty()) note("the search ended early: " + designer.failure());
    std::ranges::for_each(fold->sets.notes(), note);
  }

  const ProblemData& problem_;
  const DesignOptions& options_;
  Context& context_;
  SearchRules rules_;
  Goal goal_;
  Weighting pattern_;
  BoundWeights groups_;
  TimeBudget budget_;
  std::int64_t searched_ = 0;
};

ProblemDesign design_on_groups(const ProblemData& problem, const DesignOptions& options) {
  Context context(options.control, options.effort);
  ProblemDesign result = ProblemDesigner(problem, options, context).run();
  result.links =
      problem.network && problem.network->edge_count() ? count(links_of(result.groups)) : 0;
  if (problem.network)
    result.idle_links = idle_links_of(result.groups, result.weights, result.links == 0);
  result.messages = result.iterations * traffic_of(result.groups).messages;
  return result;
}

/// Every star with a centre is a part of a whole star, whose weights can choose among its members.
ProblemDesign design_with_grouping(const ProblemData& problem, const DesignOptions& options) {
  if (options.grouping != Grouping::designed) return design_on_groups(problem, options);
  DesignSeries series(options);
  std::optional<ProblemDesign> best;
  int left = problem.network && !options.weights ? 2 : 1;
  for (const Grouping grouping : {Grouping::greedy, Grouping::stars}) {
    if (left == 0 || series.is_interrupted()) break;
    DesignOptions chosen = series.next(left--);
    chosen.grouping = grouping;
    ProblemDesign made = design_on_groups(problem, chosen);
    series.note(made.status);
    if (!best || cost_of(made, options) < cost_of(*best, options)) best = std::move(made);
  }
  best->status = series.status(best->status);
  return *best;
}

/// The links are chosen on averaging over those that join the holders of some variable.
ProblemDesign design_on_few_links(const ProblemData& problem, DesignOptions options) {
  // Greedy groups would leave some kept links idle.
  if (options.redundant && options.grouping != Grouping::stars) options.grouping = Grouping::edges;
  Context context(options.control);
  const std::vector<Edge> useful =
      links_of(heuristic_weights(problem, Heuristic::uniform, Grouping::edges, context).groups);
  const Network among = Network::from_edges(problem.nodes.node_count, useful);
  if (among.component_count() > 1)
    refuse("`links` needs a problem whose shared variables connect all its nodes");
  const auto design_on = [&](const std::vector<Edge>* links, const DesignOptions& timed) {
    if (links == nullptr) return design_with_grouping(problem, timed);
    std::vector<Edge> kept;
    for (const auto [a, b] : *links) {
      const auto [low, high] = std::minmax(problem.in_network[a], problem.in_network[b]);
      kept.push_back({low, high});
    }
    sort_distinct(kept);
    ProblemData fewer = problem;
    fewer.network = with_links(NetworkData::of(*problem.network), std::move(kept));
    return design_with_grouping(fewer, timed);
  };
  return design_with_links(NetworkData::of(among), {holder_sets(problem), options.redundant},
                           Curvature(), options, design_on);
}

ProblemDesign design_for(const ProblemData& problem, const DesignOptions& options) {
  goal_of(options);
  if (is_spectral(options.objective)) {
    refuse("the objective {} is for networks: a problem is designed for its iterations",
           to_string(options.objective));
  }
  if (options.curvature) refuse("curvature is for networks: a problem has its own");
  validate_rules(problem, rules_of(options), options.grouping == Grouping::coordinator);
  if (options.symmetric && options.weights && !options.weights->by_member.empty())
    refuse(
        "`symmetric` gives all members one penalty, and the weights give each its own: choose one");
  validate(options.warm_start);
  if (options.gamma) require_positive("gamma", *options.gamma);
  validate_links(options, problem.network ? &NetworkData::of(*problem.network) : nullptr);
  return options.links ? design_on_few_links(problem, options)
                       : design_with_grouping(problem, options);
}

}  // namespace

ProblemDesign design(const ConsensusProblem& problem, const DesignOptions& options) {
  return design_for(ProblemData::of(problem), options);
}

ProblemDesign design(const Problem& problem, const Network& network, const DesignOptions& options) {
  if (problem.node_count != network.node_count()) {
    refuse("the problem has {} nodes, but the network has {}", problem.node_count,
           network.node_count());
  }
  require_connected(NetworkData::of(network));
  ProblemData data = problem_data(problem, Metric::matrix);
  data.nodes.names = NetworkData::of(network).names;
  data.nodes.first_number = NetworkData::of(network).first_number;
  data.network = network;
  data.in_network = indices(problem.node_count);
  ProblemDesign result = design_for(data, options);
  if (result.metric == Metric::scalar) result.shared.clear();  // Then they are plain weights.
  return result;
}

}  // namespace edgetune
