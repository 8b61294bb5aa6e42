#include "evaluate/sequence.hpp"

#include <array>

namespace edgetune::detail {

Sequence Sequence::counting(std::vector<int> steps) const {
  std::ranges::sort(steps);
  return {instances, numbers, std::move(steps)};
}

SequenceTrials::SequenceTrials(const Method& method, Sequence sequence,
                               const WarmStarter& warm_starter, int longest_run, Context& context,
                               Adaptation adaptation)
    : Trials(context, count(sequence.counted),
             Whadmm::work(method.sharing, method.penalties, *sequence.instances[0]),
             sequence.instances[0]->is_reentrant),
      method_(method),
      sequence_(std::move(sequence)),
      warm_starter_(warm_starter),
      longest_run_(longest_run),
      adaptation_(std::move(adaptation)),
      origins_(sequence_.instances.size() + 1) {}

void SequenceTrials::set_parameters(double gamma, double theta) {
  method_.gamma = gamma;
  method_.theta = theta;
}

void SequenceTrials::run(int step, Observer observe) const {
  Method method = method_;
  method.losses = method_.losses.branch(step);
  if (sequence_.is_first(step)) origins_[step].reset();
  origins_[step + 1].reset();  // After a failure, the next solve starts afresh.
  try {
    const std::optional<Origin>& origin = origins_[step];
    if (origin) method.gamma = gamma_;
    Whadmm whadmm(method, *sequence_.instances[step], context);
    if (origin) whadmm.start_from(*origin);
    context.iterations += iterate_under(adaptation_, whadmm, observe);
    gamma_ = whadmm.method().gamma;
    const State state = whadmm.ending(warm_starter_.holdings);
    if (std::isfinite(sum(state.values) + sum(state.multipliers)))
      origins_[step + 1] = warm_starter_.after(state, method.sharing);
  } catch (const FailedStep&) {
    observe(infinity);
  }
}

std::vector<RunCount> SequenceTrials::run_all(RunLimits limits, std::span<Vector> errors) {
  constexpr RunLimits first_solve{1e-9, 500};
  const int steps = sequence_.counted[size - 1] + 1;
  const double longest = set == Set::test ? limits.iterations : longest_run_;
  double left = static_cast<double>(limits.iterations) * steps;
  std::vector<RunCount> counts;
  RunCount latest;
  for (int step = 0; step < steps; ++step) {
    const bool is_counted = sequence_.counted[counts.size()] == step;
    Vector* recorded = is_counted && !errors.empty() ? &errors[counts.size()] : nullptr;
    if (limits.budget > 0) {
      latest =
          run_to_tolerance(*this, step, sequence_.is_first(step) ? first_solve : limits, recorded);
    } else if (left > 0) {
      latest = run_to_tolerance(
          *this, step, {limits.tolerance, static_cast<int>(std::min(left, longest))}, recorded);
      // A search has no use for a loop in which some solve never ends.
      left = latest.converged || set == Set::test ? left - latest.iterations : 0;
    } else {
      latest.converged = false;
    }
    if (is_counted) counts.push_back(latest);
  }
  return counts;
}

Instances SequenceTrials::started() const {
  Instances all;
  for (const int step : sequence_.counted) {
    const std::optional<Origin>& origin = origins_[step];
    all.push_back(origin ? starting_at(*origin, sequence_.instances[step])
                         : sequence_.instances[step]);
  }
  return all;
}

SequenceSets deal_steps(const Sequence& whole, const Vector& counts, Testing testing) {
  std::vector<int> training;
  std::vector<int> validation;
  std::vector<int> test;
  std::vector<int> followers;
  for (int step = 0; step < count(counts); ++step)
    (whole.is_first(step) ? validation : followers).push_back(step);
  std::ranges::stable_sort(followers, std::greater(), [&](int step) { return counts[step]; });
  // The test set's places lie evenly about the middle, so that its mean is that of all.
  const std::array turns{&validation, &test,       &training, &validation,
                         &training,   &validation, &test,     &training};
  for (int turn = 0; const int step : followers) {
    if (testing == Testing::elsewhere && turns[turn % count(turns)] == &test) ++turn;
    turns[turn++ % count(turns)]->push_back(step);
  }
  std::vector<int> both = training;
  both.insert(both.end(), validation.begin(), validation.end());
  return {whole.counting(training.empty() ? validation : training), whole.counting(both),
          whole.counting(validation), whole.counting(test)};
}

}  // namespace edgetune::detail
