#include "design/problem/on_groups.hpp"

#include "design/problem/figures.hpp"
#include "design/problem/starts.hpp"
#include "design/verdict.hpp"
#include "evaluate/conditions.hpp"
#include "network/matched_tree.hpp"
#include "network/weighting.hpp"

namespace edgetune::detail {
namespace {

/// The pipeline on one split of the instances.
struct Fold {
  /// Takes in the test runs of the same search on another split.
  void add(const Fold& other) {
    if (!found.design || !other.found.design) return;
    found.design->measurement.add(other.found.design->measurement);
    const auto add_each = [](auto& own, const auto& more) {
      own.resize(std::min(own.size(), more.size()));
      for (int k = 0; k < count(own); ++k) own[k].measurement.add(more[k].measurement);
    };
    add_each(found.rivals, other.found.rivals);
    add_each(shapes, other.shapes);
    found.has_every_contender = found.has_every_contender && other.found.has_every_contender;
    found.adaptive_iterations =
        (found.adaptive_iterations * folds + other.found.adaptive_iterations) / (folds + 1);
    ++folds;
    search_iterations += other.search_iterations;
  }

  Outcome found{};
  int folds = 1;
  std::vector<Measured> shapes{};  ///< On the test set.
  double with_coordinator = not_a_number;
  std::int64_t search_iterations = 0;
  int limit = 0;
  bool by_residuals = false;
  bool has_one_instance = false;      ///< Then the test set is that, or copies of it.
  bool tests_every_instance = false;  ///< As cross-validation does.
  bool is_test_seen = false;
  int test_copies = 0;
  std::vector<std::string> notes{};
};

class ProblemDesigner {
 public:
  ProblemDesigner(const ProblemData& problem, const DesignOptions& options, Figures figures,
                  Context& context)
      : problem_(problem),
        options_(options),
        figures_(options.no_baselines ? Figures::own_count : figures),
        context_(context),
        rules_(with_usual_shape(problem, rules_of(options))),
        goal_(goal_of(options)),
        pattern_(options.weights ? with_named_variables(problem, *options.weights)
                 : options.redundant
                     ? redundant_weights(problem, options.grouping)
                     : heuristic_weights(problem, Heuristic::uniform, options.grouping, context)),
        groups_(bind(problem, pattern_)),
        budget_(context, options.time_limit) {
    goal_.worst_case = options.objective == Objective::worst_case;
    goal_.is_frugal = options.no_baselines && options.effort == Effort::low && !options.weights;
  }

  ProblemDesign design() {
    std::vector<Split> splits;
    budget_.run_until(1, [&] {
      splits = plan_splits(problem_, options_.test.has_value(), context_, options_.warm_start);
    });
    std::optional<Fold> whole;
    if (!splits.empty()) {
      budget_.enter_part(0, count(splits));
      whole = run_fold(splits[0], count(splits) > 1);
    }
    if (whole && count(splits) > 1) cross_validate(splits, *whole);
    ProblemDesign result{.groups = pattern_.groups, .status = Status::no_convergence};
    if (!options_.no_baselines) result.verdict.emplace();
    adopt(whole ? whole->found.best : Measured{{groups_.penalties}}, result);
    if (whole) record(*whole, result);
    explain(whole ? &*whole : nullptr, count(splits) > 1, result);
    return result;
  }

 private:
  /// The other folds stand for the whole design only if all were searched alike, without a stop.
  void cross_validate(const std::vector<Split>& splits, Fold& whole) {
    for (int k = 1; k < count(splits) && !budget_.is_cut_short(); ++k) {
      budget_.enter_part(k, count(splits));
      if (const std::optional<Fold> fold = run_fold(splits[k], true)) whole.add(*fold);
    }
    Outcome& found = whole.found;
    if (budget_.is_cut_short()) found.design.reset();
    const auto returned = std::ranges::find(found.rivals, found.best.kind, &Tested::kind);
    if (found.design && returned != found.rivals.end())
      found.design->measurement = returned->measurement;
  }

  /// Nothing where there was no time to prepare the instances.
  std::optional<Fold> run_fold(const Split& split, bool is_cross_validated) {
    std::optional<InstanceSets> sets;
    std::optional<ProblemSubject> subject;
    budget_.run_until(Plan::search_share, [&] {
      sets.emplace(problem_, split, options_.test ? &ProblemData::of(*options_.test) : nullptr,
                   goal_, context_,
                   options_.weights ? groups_.penalties.shape(groups_.sharing)
                                    : rules_.shape.value_or(Metric::member));
      subject.emplace(*sets, groups_, goal_, options_.symmetric, context_);
    });
    if (!sets || !subject) return std::nullopt;
    const ProblemSearch search(*subject, goal_, rules_, !options_.no_baselines);
    Pipeline pipeline = options_.weights ? keeping_weights(search) : search.pipeline();
    pipeline.figures = figures_;
    pipeline.counts_failures = pipeline.is_hardened;
    Fold fold{.limit = search.study.limits.iterations,
              .by_residuals = subject->by_residuals(),
              .has_one_instance = split.test_copies > 0,
              .tests_every_instance = is_cross_validated,
              .is_test_seen = sets->is_test_seen,
              .test_copies = subject->test_copies()};
    fold.found = run(pipeline, budget_);
    // Without baselines, one rho is tuned only as a start.
    fold.search_iterations =
        fold.found.own_iterations +
        (options_.no_baselines ? fold.found.rivals_iterations + subject->scan_iterations : 0);
    budget_.run_until(1, [&] {
      if (options_.weights || !fold.found.design) return;
      test_shapes(search.study, fold);
      if (figures_ == Figures::all && options_.effort != Effort::low && !is_cross_validated)
        fold.with_coordinator = iterations_with_coordinator(search, fold.found.best);
    });
    fold.notes = subject->notes();
    return fold;
  }

  Pipeline keeping_weights(const ProblemSearch& search) const {
    Pipeline pipeline{search.study, search.pipeline().rivals, {groups_.penalties}};
    if (options_.symmetric) tie_members(pattern_.groups, pipeline.first.penalties.weights);
    pipeline.gamma = options_.gamma;
    return pipeline;
  }

  static void test_shapes(const Study& study, Fold& fold) {
    study.context.begin("counting on the test set");
    std::vector<Measured> tested(fold.found.rivals.begin(), fold.found.rivals.end());
    if (fold.found.design) tested.push_back(*fold.found.design);
    for (int shape = 0; const Measured& best : fold.found.by_shape) {
      const std::string name(to_string(static_cast<Metric>(shape++)));
      if (!best.is_measured()) continue;
      // The last is mostly the result, and the first often a rival.
      const auto is_same = [&](const Candidate& other) {
        return !other.adaptation && other.weights() == best.weights() &&
               other.penalties.metrics == best.penalties.metrics &&
               other.parameters == best.parameters;
      };
      const auto known = std::ranges::find_if(tested, is_same);
      const Measurement counted = known != tested.end() ? known->measurement : test(study, best);
      tested.push_back({best, counted});
      fold.shapes.push_back({{best.penalties, best.parameters, Kind::design, name}, counted});
    }
  }

  void adopt(const Measured& best, ProblemDesign& result) const {
    const Weighting weighting = with_penalties(pattern_, best.penalties);
    result.gamma = options_.gamma.value_or(score_of(best).gamma);
    result.weights =
        scaled(weighting.weights, options_.weights ? 1 : best.parameters.gamma / result.gamma);
    result.shared = weighting.shared;
    result.by_member = weighting.by_member;
    result.theta = best.parameters.theta;
    result.metric = best.penalties.shape(groups_.sharing);
  }

  void record(const Fold& fold, ProblemDesign& result) const {
    const Outcome& found = fold.found;
    const Measurement& validation = found.best.measurement;
    result.search_iterations = fold.search_iterations;
    result.max_iterations = fold.limit;
    result.by_residuals = fold.by_residuals;
    if (validation.any_converged() || (found.design && found.design->measurement.any_converged()))
      result.status = budget_.status(found.status);
    if (!found.design) return;
    const Measurement& tested = found.design->measurement;
    result.iterations = tested.mean();
    result.budget_error = tested.budget_error();
    result.adaptive_iterations = found.adaptive_iterations;
    result.coordinator_iterations = fold.with_coordinator;
    result.arrived = tested.all_converged();
    result.worst_iterations = tested.longest();
    if (result.status == Status::converged && !result.arrived) result.status = Status::effort_limit;
    result.variations = fold.test_copies;
    result.held_back = fold.has_one_instance || fold.is_test_seen ? 0 : count(tested.runs);
    result.iterations_interval = interval_of(
        tested, fold.tests_every_instance || fold.is_test_seen ? Measurement() : validation,
        fold.has_one_instance, problem_.may_have_limits());
    for (const Measured& shape : fold.shapes) result.metrics.push_back(score_of(shape));
    record_failure(found.design->failure, result);
    for (const Tested& rival : found.rivals) {
      result.baselines.emplace_back(score_of(rival)).fully_tuned = rival.is_fully_tuned;
      record_failure(rival.failure, result.baselines.back());
    }
    if (!result.verdict) return;
    result.verdict = verdict_of(found);
    if (fold.is_test_seen && found.best.name != result.verdict->rival) {
      result.verdict = Verdict{result.verdict->rival, result.verdict->gain};
    } else if (goal_.budget == 0) {
      result.payback_solves =
          payback_solves(*result.verdict, result.iterations, result.search_iterations);
    }
    if (result.status == Status::converged &&
        has_lost(result.verdict, options_, resolved(options_.objective, {})))
      result.status = Status::effort_limit;
  }

  void explain(const Fold* fold, bool is_cross_validated, ProblemDesign& result) const {
    const auto note = [&](std::string text) { result.notes.push_back(std::move(text)); };
    if (result.status == Status::no_convergence &&
        budget_.status(Status::converged) != Status::converged)
      note("it was stopped before any penalties had converged");
    if (fold == nullptr) return;
    const Outcome& found = fold->found;
    if (fold->has_one_instance) {
      note(fmt::format(
          "{}, so the count is a guess: it is for {}",
          problem_.instance_count() == 1 ? "there is one instance"
                                         : "all the instances are the same",
          fold->test_copies == 0    ? "that instance, as its perturbed copies were too unlike it"
          : problem_.is_black_box() ? "copies with perturbed linear terms"
                                    : "copies whose q and equalities were perturbed by up to 10%"));
    }
    if (!options_.metric && !options_.weights && rules_.shape)
      note(
          "a large node falls apart into blocks, which a matrix would tie together, so the metric "
          "is diagonal unless you ask for another");
    if (is_cross_validated && found.design)
      note(
          "there are too few instances to hold any back, so each was counted with a design that "
          "was made without it");
    if (found.best.kind != Kind::design && result.status != Status::no_convergence)
      note(fmt::format("no design was {} than {} on the validation set, so that is the result",
                       goal_.budget > 0 ? "more accurate" : "faster", found.best.name));
    if (!found.failure.empty()) note("the search ended early: " + found.failure);
    std::ranges::for_each(fold->notes, note);
  }

  const ProblemData& problem_;
  const DesignOptions& options_;
  Figures figures_;
  Context& context_;
  SearchRules rules_;
  Goal goal_;
  Weighting pattern_;
  BoundWeights groups_;
  TimeBudget budget_;
};

}  // namespace

ProblemDesign design_on_groups(const ProblemData& problem, const DesignOptions& options,
                               Figures figures) {
  Context context(options.control, options.effort);
  ProblemDesign result = ProblemDesigner(problem, options, figures, context).design();
  result.links =
      problem.network && problem.network->edge_count() ? count(links_of(result.groups)) : 0;
  if (problem.network)
    result.idle_links = idle_links_of(result.groups, result.weights, result.links == 0);
  result.messages = result.iterations * traffic_of(result.groups).messages;
  return result;
}

}  // namespace edgetune::detail
