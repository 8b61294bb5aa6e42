#include "evaluate/rivals/rivals.hpp"

#include <algorithm>
#include <array>

namespace edgetune::detail {
namespace {

struct RivalRow {
  Subject subject;
  Kind kind;
  Variants (*make)(Study&);
  Metric shape = Metric::scalar;
  bool needs_global_sum = false;
};

/// Released rows keep their places, so a new one goes last.
constexpr std::array rival_table{
    RivalRow{Subject::network, Kind::uniform, uniform_weights},
    RivalRow{Subject::network, Kind::betweenness, betweenness},
    RivalRow{Subject::network, Kind::betweenness, betweenness_max},
    RivalRow{Subject::problem, Kind::one_rho, one_rho},
    RivalRow{Subject::problem, Kind::betweenness, either_betweenness},
    RivalRow{Subject::problem, Kind::balancing, residual_balancing, Metric::scalar, true},
    RivalRow{Subject::problem, Kind::scaled, scaled_rho, Metric::diagonal},
    RivalRow{Subject::problem, Kind::anderson, anderson_acceleration, Metric::scalar, true},
};

}  // namespace

std::deque<Rival>& Rivals::all() {
  for (; next_row_ < rival_table.size() && count(rivals_) < most_; ++next_row_) {
    const RivalRow& row = rival_table[next_row_];
    Variants variants = row.subject == subject_ ? row.make(evaluator_.study) : Variants();
    for (Candidate& variant : variants) variant.kind = row.kind;
    if (!variants.empty()) rivals_.push_back({std::move(variants), row.shape});
  }
  return rivals_;
}

void Rivals::tune(Rival& rival, const Parameters& best) {
  if (rival.is_tuned || rival.is_beaten) return;
  Study& study = evaluator_.study;
  study.context.begin("tuning " + rival.candidate().name);
  rival.is_beaten =
      best.iterations < infinity && study.is_far_behind(rival.candidate(), best, evaluator_.goal);
  if (rival.is_beaten) return;
  if (rival.candidate().adaptation) tune(rivals_.front());
  const std::int64_t before = study.context.iterations;
  const Evaluator evaluator = subject_ == Subject::network
                                  ? evaluator_.giving_up_at(rivals_iterations(best.iterations))
                                  : evaluator_;
  const auto keep_fastest = [&] {
    std::ranges::stable_sort(
        rival.variants, {}, [](const Candidate& variant) { return variant.parameters.iterations; });
    rival.variants.resize(1);
  };
  for (Candidate& variant : rival.variants) {
    // A rule that adapts starts near the best plain rho.
    if (variant.adaptation) variant.parameters = rivals_.front().candidate().parameters;
    variant.parameters = study.first_guess(variant, evaluator.goal);
  }
  // Fixed penalties show at their first guess which of them is worth the tuning.
  if (rival.variants.size() > 1 && !rival.candidate().adaptation) {
    for (Candidate& variant : rival.variants)
      variant.parameters.iterations = evaluator.validate(variant);
    keep_fastest();
  }
  for (Candidate& variant : rival.variants) evaluator.retune(variant);
  keep_fastest();
  rival.is_tuned = true;
  iterations_ += study.context.iterations - before;
}

bool needs_global_sum(Kind kind) {
  return std::ranges::any_of(
      rival_table, [&](const RivalRow& row) { return row.kind == kind && row.needs_global_sum; });
}

}  // namespace edgetune::detail
