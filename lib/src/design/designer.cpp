#include "design/designer.hpp"

#include "evaluate/comparison.hpp"

namespace edgetune::detail {
namespace {

/// A rule that acts during a run is no set of penalties, so a design cannot be that.
bool can_stand_in(const Rival& rival, Metric richest) {
  return rival.shape <= richest && !rival.candidate().adaptation;
}

}  // namespace

bool Designer::take_finished() {
  is_thorough_ = study_.context.effort() != Effort::low;  // More effort might catch it.
  keep_if_faster(*finished_);
  if (!is_tuned()) best_ = *finished_;
  finished_.reset();
  return true;
}

/// The first works in place, so that a stop keeps what it has done.
void Designer::try_finished_start(FunctionRef<bool(Measured&)> make) {
  if (!finished_) {
    if (!make(finished_.emplace())) finished_.reset();
    return;
  }
  Measured made;
  if (make(made) && made.score() < finished_->score()) finished_ = std::move(made);
}

/// So does the first of these.
void Designer::try_start(FunctionRef<bool(Measured&)> make) {
  if (!is_tuned()) {
    if (make(best_) && !is_tuned()) detail::tune(study_, best_);
    return;
  }
  Measured made{{best_.penalties, best_.parameters}};
  if (!make(made)) return;
  if (made.score() == infinity) detail::tune(study_, made);
  keep_if_faster(made);
}

void Designer::start_from_rivals(Metric shape) {
  for (Rival& rival : rivals_.all()) {
    if (rival.shape != shape || !can_stand_in(rival, shape)) continue;
    rivals_.tune(rival, best_.score());
    keep_if_faster(rival.candidate());
  }
}

void Designer::keep_if_faster(const Measured& candidate) {
  if (is_faster(candidate)) best_ = candidate;
}

void Designer::tune(std::optional<double> gamma) {
  // After a stop, a finished start is worth more than one that was never measured.
  if (!is_tuned() && finished_ && !finished_->weights().empty())
    return adopt(*std::exchange(finished_, std::nullopt));
  if (is_tuned()) return;
  study_.context.begin("tuning gamma and theta");
  surviving_failure([&] { detail::tune(study_, best_, gamma); });
}

void Designer::choose(Metric richest) {
  const auto compared = [&](const Measured& ours, const Measured& theirs) {
    return compare(validate(study_, ours), validate(study_, theirs));
  };
  if (finished_ && compared(*finished_, best_).gain > 1) best_ = *finished_;
  const Measured* fastest = nullptr;
  for (const Rival& rival : rivals_.in_hand()) {
    const Measured& theirs = rival.candidate();
    if (can_stand_in(rival, richest) && (fastest == nullptr || theirs.score() < fastest->score()))
      fastest = &theirs;
  }
  if (fastest == nullptr || fastest->score() == infinity) return;
  if (!is_tuned() || (best_.kind == Kind::design && !compared(best_, *fastest).favours_ours()))
    best_ = *fastest;
}

void Designer::surviving_failure(FunctionRef<void()> step) {
  try {
    step();
  } catch (const NumericalError& error) {
    failure_ = error.what();
  }
}

Status Designer::status() const {
  if (!failure_.empty()) return Status::numerical_failure;
  return is_thorough_ ? Status::converged : Status::effort_limit;
}

}  // namespace edgetune::detail
