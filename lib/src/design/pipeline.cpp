#include "design/pipeline.hpp"

#include "evaluate/comparison.hpp"
#include "evaluate/rivals/local_rules.hpp"

namespace edgetune::detail {
namespace {

void keep_faster(Measured& kept, const Measured& other) {
  if (other.score() < kept.score()) kept = other;
}

/// After a stop, or a descent that went by problems of its own.
void validate_once(const Study& study, Measured& candidate) {
  if (candidate.measurement.set != Set::validation)
    candidate.measurement = validate(study, candidate);
}

/// Tries the starts and the rivals of one shape. True where a finished start is out of reach.
bool start(Pipeline& pipeline, Metric shape, Outcome& found) {
  const Start* finishing = nullptr;
  const auto is_finished = [&] {
    return finishing != nullptr && finishing->is_out_of_reach(found.finished, found.best);
  };
  for (const Start& start : pipeline.starts) {
    if (start.shape != shape || !start.make(found.best, found.latest = {})) continue;
    if (!found.latest.is_measured()) tune(pipeline.study, found.latest);
    keep_faster(start.is_out_of_reach ? found.finished : found.best, found.latest);
    if (!start.is_out_of_reach) continue;
    finishing = &start;
    if (is_finished()) return true;
  }
  if (!pipeline.descend) return false;
  for (Rival& rival : pipeline.rivals.all()) {
    if (rival.shape != shape || !rival.has_fixed_penalties()) continue;
    pipeline.rivals.tune(rival, found.best.score(), Round::rough);
    keep_faster(found.best, rival.candidate());
  }
  return is_finished();
}

/// Goes through ever richer shapes of penalties, each from the best before it.
void search(Pipeline& pipeline, Outcome& found) {
  for (int rank = 0; rank <= static_cast<int>(pipeline.richest); ++rank) {
    const auto shape = static_cast<Metric>(rank);
    bool has_settled = true;
    if (start(pipeline, shape, found)) {
      keep_faster(found.best, std::exchange(found.finished, {}));
      has_settled = pipeline.study.context.effort() != Effort::low;  // More effort might catch it.
    } else if (pipeline.descend) {
      has_settled = pipeline.descend(found.best, shape, pipeline.rivals.in_hand());
      if (found.best.is_measured()) validate_once(pipeline.study, found.best);
    }
    found.status = has_settled ? Status::converged : Status::effort_limit;
    keep_faster(found.by_shape.emplace_back(found.best), found.finished);
  }
}

/// Where the search was stopped before it had tuned anything, or there was none.
void tune_if_need_be(const Pipeline& pipeline, Outcome& found) {
  if (!found.best.is_measured()) keep_faster(found.best, found.finished);
  if (found.best.is_measured()) return;
  pipeline.study.context.begin("tuning gamma and theta");
  if (found.latest.weights().empty()) return tune(pipeline.study, found.best, pipeline.gamma);
  retune(pipeline.study, found.best = found.latest);
}

bool is_more_brittle(const Pipeline& pipeline, const Measured& rival, const Measured& design) {
  constexpr double clearly = 1.1;
  if (!pipeline.is_hardened || pipeline.outages().spare.size() == 0) return false;
  const Study& study = pipeline.study;
  const auto worst = [&](const Measured& side) {
    return FailureRuns(pipeline.outages(), study.validation, side, study.limits, side.score())
        .worst()
        .iterations;
  };
  return worst(rival) > clearly * worst(design);
}

/// Falls back on a rival that the user could have instead, unless the design is worth more.
void choose(Pipeline& pipeline, Outcome& found) {
  if (!pipeline.descend) return;
  Measured& best = found.best;
  if (found.finished.score() < (1 - pipeline.least_saving) * best.score()) best = found.finished;
  Measured simplest;
  for (Rival& rival : pipeline.rivals.in_hand()) {
    if (rival.shape > pipeline.richest || !rival.has_fixed_penalties()) continue;
    pipeline.rivals.tune(rival, best.score());
    keep_faster(simplest, rival.candidate());
  }
  if (!simplest.is_measured()) return;
  validate_once(pipeline.study, best);
  validate_once(pipeline.study, simplest);
  const Comparison lead = compare(best.measurement, simplest.measurement);
  if (lead.favours_ours() &&
      (lead.finding == Finding::faster || lead.gain > pipeline.least_unproven_gain))
    return;
  if (!is_more_brittle(pipeline, simplest, best)) best = simplest;
}

void measure_on_test_set(Pipeline& pipeline, Outcome& found) {
  const Study& study = pipeline.study;
  study.context.begin("counting on the test set");
  Tested& design = found.design.emplace(Tested{{found.best, test(study, found.best)}});
  if (pipeline.describe) pipeline.describe(design);
  if (pipeline.figures == Figures::own_count) return;
  study.context.begin("the worst case");
  design.worst = worst_case_of(study, design, design.measurement);
  if (pipeline.figures != Figures::all) return;
  const double pace = study.goal.worst_case ? design.worst.iterations : design.measurement.score;
  for (Rival& rival : pipeline.rivals.all()) {
    if (!study.plan.is_costly) pipeline.rivals.tune(rival, found.best.score());
    if (rival.round == Round::none) continue;
    study.context.begin("counting " + rival.candidate().name);
    const Measurement counted = test(pipeline.rivals.study_beside(pace), rival.candidate());
    found.rivals.push_back({{rival.candidate(), counted},
                            worst_case_of(study, rival.candidate(), counted),
                            rival.round == Round::full});
  }
  found.has_every_contender = true;
}

/// It may run only the first test problems, and so goes by the design's counts on the same ones.
void try_self_tuning(Pipeline& pipeline, Outcome& found) {
  const Study& study = pipeline.study;
  if (!found.has_every_contender || found.rivals.empty() || study.goal.budget > 0) return;
  const Measurement& own = found.design->measurement;
  if (!own.all_converged()) return;
  study.context.begin("counting penalties that tune themselves");
  const Candidate rule = self_tuned(pipeline.rivals.subject(), study.goal);
  const auto trials = trials_on(study, rule, Set::test);
  const Plan plan(study.context);
  const double run = trials->work * own.mean();
  const int fewest = pipeline.descend ? plan.fewest_self_tuning_runs.buys(run) : 0;
  trials->size = std::min(trials->size, std::max(plan.self_tuning_runs.buys(run), fewest));
  if (trials->size == 0) return;
  const Measurement tried =
      measure(*trials, rule.parameters, study.giving_up_at(2 * own.longest()).limits);
  const Vector counts = own.counts();
  const double ratio = tried.mean() / mean(std::span(counts).first(tried.runs.size()));
  if (tried.all_converged() && ratio <= 2) found.adaptive_iterations = ratio * own.mean();
}

void count_failures(Pipeline& pipeline, Outcome& found) {
  if (!pipeline.counts_failures || !found.design) return;
  pipeline.study.context.begin("the worst failure of a link");
  const auto count_for = [&](Tested& row) {
    row.failure = worst_failure_of(pipeline.study, pipeline.outages(), row, row.measurement);
  };
  count_for(*found.design);
  std::ranges::for_each(found.rivals, count_for);
}

}  // namespace

Outcome run(Pipeline& pipeline, TimeBudget& budget) {
  Outcome found{{pipeline.first}};
  // After a stop or a numerical failure, the best measured candidate still stands.
  const auto until = [&](double share, const auto& step) {
    try {
      budget.run_until(share, [&] { step(pipeline, found); });
    } catch (const NumericalError& error) {
      found.status = Status::numerical_failure;
      found.failure = error.what();
    }
  };
  const std::int64_t before = pipeline.study.context.iterations;
  until(Plan::search_share, search);
  until(Plan::choice_share, tune_if_need_be);
  until(Plan::choice_share, choose);
  found.rivals_iterations = pipeline.rivals.iterations();
  found.own_iterations = pipeline.study.context.iterations - before - found.rivals_iterations;
  until(1, measure_on_test_set);
  until(1, count_failures);
  until(1, try_self_tuning);
  return found;
}

Measured search_and_choose(Pipeline& pipeline) {
  Outcome found{{pipeline.first}};
  search(pipeline, found);
  tune_if_need_be(pipeline, found);
  choose(pipeline, found);
  return found.best;
}

}  // namespace edgetune::detail
