#include "design/hardening.hpp"

namespace edgetune::detail {
namespace {

constexpr double usual_share = 0.15;
constexpr double sharpness = 6;
/// A failure that is far slower must not drown out the intact runs.
constexpr double most_slowdown = 6;
constexpr double count_memory = 0.5;  // From one run of a link to the next.
/// Of a rival's count, so that a lead outlasts the noise of the checks.
constexpr double clear_lead = 0.96;

}  // namespace

Hardening::Hardening(const Outages& outages, Checks checks, const std::deque<Rival>& rivals)
    : outages_(outages), checks_(std::move(checks)) {
  for (const Rival& rival : rivals) {
    if (!rival.has_fixed_penalties() || !rival.candidate().is_measured()) continue;
    const double intact = intact_count(rival.candidate());
    intact_to_beat_ = std::min(intact_to_beat_, clear_lead * intact);
    if (&rival == &rivals.front())
      failure_to_beat_ = clear_lead * failures_of(rival.candidate(), intact).front().iterations;
  }
}

double Hardening::review(const Candidate& candidate) {
  constexpr double gain = 4;
  constexpr double most_change = 2;
  constexpr double most_emphasis = 12;
  constexpr double miss_weight = 3;
  const bool is_first = critical_.empty();
  intact_ = intact_count(candidate);
  critical_ = failures_of(candidate, intact_);
  worst_ = critical_.front().iterations;
  for (FailureCount& failure : critical_)
    failure.iterations = std::min(failure.iterations, most_slowdown * intact_);
  const double too_slow = std::max(0.0, intact_ / intact_to_beat_ - 1);
  const double too_brittle = std::max(0.0, worst_ / failure_to_beat_ - 1);
  if (!is_first) {
    const double change =
        std::clamp(std::exp(gain * (too_brittle - too_slow)), 1 / most_change, most_change);
    emphasis_ = std::min(emphasis_ * change, most_emphasis);
  }
  return (intact_ + usual_share * worst_) * (1 + miss_weight * (too_slow + too_brittle));
}

int Hardening::draw(Random& random) const {
  Vector totals;
  for (double total = 0; const FailureCount& failure : critical_)
    totals.push_back(total += std::pow(failure.iterations / intact_, sharpness));
  const auto drawn = std::ranges::lower_bound(totals, random.uniform() * totals.back());
  return static_cast<int>(drawn - totals.begin());
}

Vector Hardening::after_failure(int drawn, Vector weights) const {
  return outages_.spare.after_failure(critical_[drawn].link, std::move(weights));
}

double Hardening::weigh(int drawn, double slowdown) {
  slowdown = std::fmin(slowdown, most_slowdown);
  double& known = critical_[drawn].iterations;
  known = std::lerp(slowdown * intact_, known, count_memory);
  return emphasis_ * usual_share * slowdown;
}

double Hardening::intact_count(const Candidate& candidate) const {
  return measure(*checks_.problems(candidate), candidate.parameters, checks_.limits).score;
}

std::vector<FailureCount> Hardening::failures_of(const Candidate& candidate, double intact) const {
  return FailureRuns(outages_, checks_.problems, candidate, checks_.limits, intact)
      .screen(checks_.iterations);
}

}  // namespace edgetune::detail
