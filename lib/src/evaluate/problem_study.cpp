#include "evaluate/problem_study.hpp"

#include "support/budget.hpp"

namespace edgetune::detail {
namespace {

/// As `lookahead`, but no further than central solves can be trusted with linear costs.
double problem_lookahead(double tolerance) {
  return tolerance > 1e-3 ? 1e-4 : 0;
}

/// Each of the user's instances costs two central solves, and beyond this more teach little.
constexpr int most_given_instances = 64;
/// One in this many is held back. Variations make up for the small number.
constexpr int one_held_back_in = 4;

/// Where a run is given up: a rival that needs more is of no use, and would take most of the time.
int most_iterations(double iteration_work) {
  return 1000 * affordable(1e6, iteration_work, 2, 5);
}

// Sets of instances are even in size, for two threads. A variation costs central solves, which grow
// with an iteration's work, and a set to judge on costs whole runs.
int training_instances(double iteration_work) {
  return 2 * affordable(8e6, iteration_work, 4, 96);
}
int validation_instances(double iteration_work, double iterations) {
  return std::min(training_instances(iteration_work) / 2,
                  2 * affordable(5e8, iteration_work * iterations, 2, 24));
}
int unseen_instances(double iteration_work, double iterations) {
  return std::min(training_instances(iteration_work),
                  2 * affordable(1e9, iteration_work * iterations, 4, 48));
}

/// Two parameters need few instances, and their searches settle in about 40 trials.
int tuning_instances(double iteration_work, double iterations) {
  return 2 * affordable(1.5e8, iteration_work * iterations, 1, 3);
}
}  // namespace
Setting in_usual_units(const Sharing& sharing, Setting setting) {
  auto& [weights, metrics] = setting.penalties;
  Vector logs;
  const auto take_unit = [&] {
    const double unit = logs.empty() ? 1 : std::exp(mean(std::exchange(logs, {})));
    setting.parameters.gamma *= unit;
    return unit;
  };
  for (const double weight : weights) logs.push_back(std::log(weight));
  weights = scaled(weights, 1 / take_unit());
  for (int j = 0; j < count(metrics); ++j) {
    const int step = count(metrics[j]) > sharing.dimension(j) ? sharing.dimension(j) + 1 : 1;
    for (int c = 0; c < count(metrics[j]); c += step) logs.push_back(std::log(metrics[j][c]));
  }
  const double unit = take_unit();
  for (Vector& metric : metrics) metric = scaled(metric, 1 / unit);
  return setting;
}

Study::Study(const ProblemData& problem, const ProblemGoal& goal, Context& context)
    : context(context),
      goal(goal),
      limits{.tolerance = goal.tolerances.relative,
             .lookahead = problem_lookahead(goal.tolerances.relative)},
      is_black_box_(problem.is_black_box()),
      maker_(problem, context) {
  validate_abs_tol(goal.tolerances.absolute);
  const std::vector<int> distinct = maker_.distinct();
  const int used = std::min(count(distinct), most_given_instances);
  for (const int place : spread_over(count(distinct), used)) numbers_.push_back(distinct[place]);
  given_ = maker_.given(numbers_, limits.lookahead > 0 ? limits.lookahead : limits.tolerance);
  held_back_ = spread_over(used, used == 1 ? 0 : std::max(1, used / one_held_back_in));
  std::ranges::set_difference(indices(used), held_back_, std::back_inserter(trained_on_));
}

void Study::find_scale(const Sharing& sharing) {
  const Penalties uniform{Vector(sharing.group_of.size(), 1)};
  iteration_work_ = Whadmm::work(sharing, uniform, *given_[0]);
  limits.iterations = most_iterations(iteration_work_);
  context.begin("finding the scale of the penalty");
  Instances own;
  for (const int k : trained_on_) own.push_back(given_[k]);
  gamma_guess_ = guess(sharing, uniform, own);
  if (is_black_box_) gradients_ = typical_gradients(sharing);
  if (count(own) == 1) {
    // Alone it may be a lucky one, on which any gamma does.
    own = with_variations(trained_on_, trained_on_, scanned_instances(iteration_work_) + 1,
                          Stream::tuning);
    gamma_guess_ = guess(sharing, uniform, own);
  }
  usual_iterations_ = run(sharing, {uniform, {gamma_guess_}}, {own[0]}, limits).iterations;
  const int tuned_on = std::min(count(own), tuning_instances(iteration_work_, usual_iterations_));
  for (const int k : spread_over(count(own), tuned_on)) tuning_.push_back(own[k]);
}

double Study::guess(const Sharing& sharing, const Penalties& penalties,
                    const Instances& instances) const {
  return guess_gamma({.sharing = sharing, .penalties = penalties, .tolerances = goal.tolerances},
                     instances, limits.iterations, context);
}

/// For each copy, the size of the nodes' gradients by its variable after a short run.
Vector Study::typical_gradients(const Sharing& sharing) const {
  constexpr int short_run = 50;
  const Penalties uniform{Vector(sharing.group_of.size(), 1)};
  Whadmm whadmm({sharing, uniform, gamma_guess_, 0.5}, *given_[0], context);
  for (int t = 0; t < short_run; ++t) {
    context.poll();
    whadmm.iterate();
  }
  Vector gradients(sharing.copy_count());
  for (int e = 0; e < sharing.entry_count(); ++e) {
    gradients[sharing.copy[e]] += gamma_guess_ * (whadmm.state()[e] - whadmm.x()[sharing.copy[e]]);
  }
  return gradients;
}

Setting Study::tuned(const Sharing& sharing, Penalties penalties, TuningTask task, Balancing rule,
                     std::optional<Parameters> start) {
  const auto is_one = [](double weight) { return weight == 1; };
  const bool is_uniform =
      penalties.metrics.empty() && std::ranges::all_of(penalties.weights, is_one);
  Setting setting{std::move(penalties), start.value_or(Parameters{gamma_guess_}), rule};
  if (!start && !task.gamma && !is_uniform) {
    setting.parameters.gamma = guess(sharing, setting.penalties, tuning_);
  }
  tune(sharing, task, setting);
  return setting;
}

void Study::tune(const Sharing& sharing, TuningTask task, Setting& setting) {
  InstanceTrials runs = trials(sharing, setting, tuning_, Stream::tuning);
  if (goal.worst_case) runs.cases = runs.size;
  task.limits = limits;
  tune_affordably(runs, task, setting.parameters);
  iterations += runs.iterations();
}

InstanceTrials Study::trials(const Sharing& sharing, const Setting& setting, Instances instances,
                             Stream use) const {
  const Method method{.sharing = sharing,
                      .penalties = setting.penalties,
                      .losses = Losses{goal.loss, context.random(Stream::losses)}.branch(use),
                      .tolerances = goal.tolerances};
  return {method, std::move(instances), context, setting.rule};
}

MeanArrival Study::run(const Sharing& sharing, const Setting& setting, const Instances& instances,
                       RunLimits until, Stream use) {
  InstanceTrials runs = trials(sharing, setting, instances, use);
  if (goal.worst_case) runs.cases = runs.size;
  const auto arrival =
      mean_arrival(runs, setting.parameters.gamma, setting.parameters.theta, until);
  iterations += runs.iterations();
  return arrival;
}

MeanArrival Study::count_on_unseen(const Sharing& sharing, const Setting& setting) {
  // Where the first few runs all fail, the rest would only take time.
  constexpr int probes = 2;
  const Instances& all = unseen();
  const RunLimits until{limits.tolerance, limits.iterations};
  if (setting.parameters.iterations > limits.iterations && count(all) > probes) {
    const MeanArrival first =
        run(sharing, setting, {all.begin(), all.begin() + probes}, until, Stream::summary);
    if (first.iterations == limits.iterations) return first;
  }
  return run(sharing, setting, all, until, Stream::summary);
}

Instances Study::with_variations(const std::vector<int>& own, const std::vector<int>& pool,
                                 int size, Stream stream) {
  context.begin("varying the instances");
  Instances all;
  for (const int k : own) all.push_back(given_[k]);
  std::vector<int> numbers;
  numbers.reserve(pool.size());
  for (const int k : pool) numbers.push_back(numbers_[k]);
  const Instances more =
      maker_.variations(numbers, std::max(0, size - count(own)),
                        stream == Stream::summary ? Reach::faithful : Reach::wide,
                        context.random(stream), gradients_);
  all.insert(all.end(), more.begin(), more.end());
  return all.empty() ? given_ : all;
}

const Instances& Study::training() {
  if (training_.empty()) {
    training_ = with_variations(trained_on_, trained_on_, training_instances(iteration_work_),
                                Stream::training);
  }
  return training_;
}

const Instances& Study::validation() {
  if (validation_.empty()) {
    validation_ = with_variations(held_back_, indices(count(given_)),
                                  validation_instances(iteration_work_, usual_iterations_),
                                  Stream::validation);
  }
  return validation_;
}

const Instances& Study::unseen() {
  if (unseen_.empty()) {
    unseen_ =
        with_variations(held_back_, indices(count(given_)),
                        unseen_instances(iteration_work_, usual_iterations_), Stream::summary);
  }
  return unseen_;
}

}  // namespace edgetune::detail
