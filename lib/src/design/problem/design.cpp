#include <edgetune/design.hpp>

#include "design/links/link_search.hpp"
#include "design/problem/search.hpp"
#include "network/weighting.hpp"
#include "problem/builtin.hpp"
#include "support/time_budget.hpp"

namespace edgetune {
namespace {

using namespace detail;

Metric shape_of(const Sharing& sharing, const Penalties& penalties) {
  Metric shape = Metric::scalar;
  for (int j = 0; j < sharing.groups.size(); ++j) {
    if (count(penalties.metric(j)) > sharing.dimension(j)) return Metric::matrix;
    if (!penalties.metric(j).empty()) shape = Metric::diagonal;
  }
  return shape;
}

class ProblemDesigner {
 public:
  ProblemDesigner(const ProblemData& problem, const DesignOptions& options, Context& context)
      : problem_(problem),
        options_(options),
        start_(options.weights
                   ? with_named_variables(problem, *options.weights)
                   : heuristic_weights(problem, Heuristic::uniform, options.grouping, context)),
        bound_(bind(problem, start_)),
        sharing_(bound_.sharing),
        context_(context) {}

  void search() {
    study_.emplace(problem_,
                   ProblemGoal{{options_.tolerance, options_.abs_tol},
                               options_.loss,
                               options_.objective == Objective::worst_case},
                   context_);
    search_.emplace(*study_, sharing_, bound_.variables.size() == 1, options_.symmetric,
                    options_.theta);
    study_->find_scale(sharing_);
    context_.begin("tuning one rho");
    rivals_.push_back(untuned(sharing_, options_.theta));
    rivals_[0].name = "one rho";
    rivals_[0].setting.parameters.gamma = study_->gamma_guess();
    study_->tune(sharing_, {.theta = options_.theta}, rivals_[0].setting);
    if (auto rival =
            best_betweenness(*study_, problem_, sharing_, options_.theta, options_.symmetric)) {
      rivals_.push_back(std::move(*rival));
    }
    if (options_.weights) {
      Penalties kept = bound_.penalties;
      if (options_.symmetric) tie_members(sharing_.groups, kept.weights);
      study_->context.begin("tuning gamma and theta");
      search_->consider(study_->tuned(sharing_, kept, {options_.gamma, options_.theta}));
    } else {
      for (const TunedRival& rival : rivals_) search_->consider(rival.setting);
      search_->search_up_to(options_.metric, problem_.richest_metric());
    }
  }

  /// The best so far, without figures.
  ProblemDesign draft() const {
    ProblemDesign result{.groups = start_.groups};
    adopt(best(), result);
    if (!study_) return result;
    result.held_back = study_->held_back();
    result.max_iterations = study_->limits.iterations;
    result.by_residuals = study_->by_residuals();
    result.notes = study_->notes();
    if (study_->is_perturbed()) {
      result.notes.emplace_back(problem_.is_black_box()
                                    ? "there is one instance, so the design was made and judged on "
                                      "copies with perturbed linear terms"
                                    : "there is one instance, so the design was made and judged on "
                                      "copies whose q and equalities were perturbed by 10%");
    }
    return result;
  }

  /// Counts on the unseen instances, and falls back on a heuristic where that is faster there.
  void judge(ProblemDesign& result) {
    if (!search_ || search_->results().empty()) return;
    search_iterations_ = study_->iterations;
    result.variations =
        count(study_->unseen()) - std::min(count(study_->unseen()), result.held_back);
    if (study_->unseen() == study_->given() && study_->is_perturbed()) {
      result.variations = 0;
      result.notes.back() = {
          "there is one instance and no perturbed copy of it had a solution near its own, so the "
          "counts are for "
          "the instance that the design was made on"};
    }
    study_->context.begin("counting on unseen instances");
    const Score ours = score("designed", search_->results().back());
    record(ours, result);
    const auto figure = study_->goal.worst_case ? &Score::worst_iterations : &Score::iterations;
    double fewest = ours.*figure;
    for (const TunedRival& rival : rivals_) {
      const Score& theirs = result.baselines.emplace_back(score(rival.name, rival.setting));
      if (options_.weights || !(theirs.*figure < fewest)) continue;
      if (std::exchange(fewest, theirs.*figure) < ours.*figure) result.notes.pop_back();
      adopt(rival.setting, result);
      record(theirs, result);
      result.notes.push_back(
          fmt::format("no design was faster than {}, tuned, so that is the result", rival.name));
    }
    for (int shape = 0; shape < count(search_->results()) && !options_.weights; ++shape) {
      const std::string name(to_string(static_cast<Metric>(shape)));
      const bool is_last = shape + 1 == count(search_->results());
      result.metrics.push_back(is_last ? ours : score(name, search_->results()[shape]));
      result.metrics.back().name = name;
    }
    compare(result);
  }

  /// True where some run of the result arrived: on the unseen instances, or for want of time on
  /// those that it was chosen on.
  bool has_arrived(const ProblemDesign& result) const {
    const double iterations =
        std::isnan(result.iterations) ? best().parameters.iterations : result.iterations;
    return result.arrived || iterations < result.max_iterations;
  }

  bool is_thorough() const { return search_ && search_->is_thorough(); }

 private:
  Setting best() const {
    if (search_ && !search_->results().empty()) return search_->results().back();
    if (!rivals_.empty() && !options_.weights) return rivals_[0].setting;
    return {bound_.penalties, {study_ ? study_->gamma_guess() : 1, options_.theta.value_or(0.5)}};
  }

  void adopt(const Setting& setting, ProblemDesign& result) const {
    const Weighting weighting = with_penalties(start_, setting.penalties);
    result.gamma = options_.gamma.value_or(setting.parameters.gamma);
    result.weights =
        scaled(weighting.weights, options_.weights ? 1 : setting.parameters.gamma / result.gamma);
    result.shared = weighting.shared;
    result.theta = setting.parameters.theta;
    result.metric = shape_of(sharing_, setting.penalties);
  }

  static void record(const Score& score, ProblemDesign& result) {
    result.iterations = score.iterations;
    result.arrived = score.arrived;
    result.worst_iterations = score.worst_iterations;
  }

  Score score(const std::string& name, const Setting& setting) {
    const MeanArrival arrival = study_->count_on_unseen(sharing_, setting);
    return {name,
            setting.parameters.gamma,
            setting.parameters.theta,
            arrival.iterations,
            arrival.arrived,
            static_cast<double>(arrival.longest)};
  }

  void compare(ProblemDesign& result) {
    const TunedRival balancing =
        best_balancing(*study_, sharing_, rivals_[0].setting, options_.theta);
    study_->context.begin("counting on unseen instances");
    result.baselines.push_back(score(balancing.name, balancing.setting));
    const double best_rival = std::ranges::min(result.baselines, {}, &Score::iterations).iterations;
    const double saved = best_rival - result.iterations;
    result.payback_solves =
        saved > 0 ? std::ceil(static_cast<double>(search_iterations_) / saved) : infinity;
  }

  const ProblemData& problem_;
  const DesignOptions& options_;
  Weighting start_;
  BoundWeights bound_;
  const Sharing& sharing_;
  Context& context_;
  std::optional<Study> study_;  ///< It takes time to make, which the limit must cover.
  std::optional<MetricSearch> search_;
  std::vector<TunedRival> rivals_;
  std::int64_t search_iterations_ = 0;
};

ProblemDesign design_on_groups(const ProblemData& problem, const DesignOptions& options) {
  Context context(options.control, options.effort);
  ProblemDesigner designer(problem, options, context);
  TimeBudget budget(context, options.time_limit);
  std::string failure;
  budget.run_until(0.75, [&] {
    try {
      designer.search();
    } catch (const Infeasible&) {
      throw;
    } catch (const NumericalError& error) {
      failure = error.what();
    }
  });
  ProblemDesign result = designer.draft();
  budget.run_until(1, [&] { designer.judge(result); });
  result.status = budget.status(!failure.empty() ? Status::numerical_failure
                                : designer.is_thorough() && result.arrived ? Status::converged
                                                                           : Status::effort_limit);
  if (!failure.empty()) result.notes.push_back("the search ended early: " + failure);
  if (!designer.has_arrived(result)) {
    if (budget.status(Status::converged) != Status::converged)
      result.notes.emplace_back("it was stopped before any penalties had arrived");
    result.status = Status::no_convergence;
  }
  result.links =
      problem.network && problem.network->edge_count() ? count(links_of(result.groups)) : 0;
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
  validate_goal(options.theta, options.tolerance, options.loss, options.time_limit);
  if (is_spectral(options.objective)) {
    refuse("the objective {} is for networks: a problem is designed for its iterations",
           to_string(options.objective));
  }
  if (options.curvature) refuse("curvature is for networks: a problem has its own");
  validate_metric(problem, options.metric);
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
