#include "evaluate/rivals/rivals.hpp"

#include <algorithm>
#include <array>

namespace edgetune::detail {
namespace {

enum class On { network, problem };

struct RivalRow {
  On subject;
  Kind kind;
  Variants (*make)(const Subject&);
  Metric shape = Metric::scalar;
  bool needs_global_sum = false;
};

/// Released rows keep their places, so a new one goes last.
constexpr std::array rival_table{
    RivalRow{On::network, Kind::uniform, uniform_weights},
    RivalRow{On::network, Kind::betweenness, betweenness},
    RivalRow{On::network, Kind::betweenness, betweenness_max},
    RivalRow{On::problem, Kind::one_rho, one_rho},
    RivalRow{On::problem, Kind::betweenness, either_betweenness},
    RivalRow{On::problem, Kind::balancing, residual_balancing, Metric::scalar, true},
    RivalRow{On::problem, Kind::scaled, scaled_rho, Metric::diagonal},
    RivalRow{On::problem, Kind::anderson, anderson_acceleration, Metric::scalar, true},
};

/// Where tuning is costly: one run at the first guess, which is cut short where it lags by more
/// than tuning could make up.
bool is_far_behind(const Study& study, const Candidate& rival, double best) {
  constexpr double tuning_gain = 1.25;
  constexpr int scant = 8;  // So few trials cannot improve much on the first guess.
  if (!study.plan.is_costly) return false;
  const Parameters guess = study.plan.first_guess(rival);
  const auto runs = trials_on(study, rival, Set::tuning);
  runs->set_parameters(guess.gamma, guess.theta);
  const auto lag_after = [&](double share_of_run) {
    const int steps = static_cast<int>(std::min(share_of_run * best, 1e5)) + 1;
    return project_to_tolerance(*runs, 0, {study.goal.tolerance, steps}).smooth_iterations / best;
  };
  return lag_after(0.5) > tuning_gain ||
         (study.plan.evaluations < scant && lag_after(1) > std::sqrt(tuning_gain));
}

}  // namespace

std::deque<Rival>& Rivals::all() {
  for (; next_row_ < rival_table.size() && count(rivals_) < most_; ++next_row_) {
    const RivalRow& row = rival_table[next_row_];
    Variants variants = (row.subject == On::problem) == (subject_.problem != nullptr)
                            ? row.make(subject_)
                            : Variants();
    if (!variants.empty()) rivals_.push_back({{}, row.shape});
    for (Candidate& variant : variants) {
      variant.kind = row.kind;
      rivals_.back().variants.push_back({std::move(variant)});
    }
  }
  return rivals_;
}

void Rivals::tune(Rival& rival, double best) {
  if (rival.is_tuned || rival.is_beaten) return;
  const Study& study = study_;
  study.context.begin("tuning " + rival.candidate().name);
  rival.is_beaten = best < infinity && is_far_behind(study, rival.candidate(), best);
  if (rival.is_beaten) return;
  if (rival.candidate().adaptation) tune(rivals_.front());
  const std::int64_t before = study.context.iterations;
  const Study impatient = study_beside(best);
  const auto keep_fastest = [&] {
    std::ranges::stable_sort(rival.variants, {}, &Measured::score);
    rival.variants.resize(1);
  };
  for (Measured& variant : rival.variants) {
    // A rule that adapts starts near the best plain rho.
    if (variant.adaptation) variant.parameters = rivals_.front().candidate().parameters;
    variant.parameters = study.plan.first_guess(variant);
  }
  // Fixed penalties show at their first guess which of them is worth the tuning.
  if (rival.variants.size() > 1 && !rival.candidate().adaptation) {
    for (Measured& variant : rival.variants) variant.measurement = validate(impatient, variant);
    keep_fastest();
  }
  for (Measured& variant : rival.variants) retune(impatient, variant);
  keep_fastest();
  rival.is_tuned = true;
  iterations_ += study.context.iterations - before;
}

bool needs_global_sum(Kind kind) {
  return std::ranges::any_of(
      rival_table, [&](const RivalRow& row) { return row.kind == kind && row.needs_global_sum; });
}

}  // namespace edgetune::detail
