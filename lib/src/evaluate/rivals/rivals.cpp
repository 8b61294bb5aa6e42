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

/// The most that is hoped for from the rest of the tuning. A guess is only right to a decade, which
/// can cost a factor of 3, and theta can give another 2.
constexpr double gain_from_guess = 6;
constexpr double gain_from_rough = 1.5;

/// Puts the fastest variant first, and drops those that are that factor behind it.
void keep_within(double factor, Rival& rival) {
  std::ranges::stable_sort(rival.variants, {}, &Measured::score);
  while (count(rival.variants) > 1 &&
         rival.variants.back().score() >= factor * rival.candidate().score())
    rival.variants.pop_back();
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

void Rivals::tune(Rival& rival, double to_beat, Round last) {
  if (rival.round >= last || rival.is_beaten) return;
  if (!rival.has_fixed_penalties()) tune(rivals_.front(), to_beat, Round::rough);
  study_.context.begin("tuning " + rival.candidate().name);
  if (subject_.problem == nullptr) return tune_on_network(rival, to_beat);
  const std::int64_t before = study_.context.iterations;
  if (rival.round == Round::none) guess(rival, to_beat);
  for (const Round round : {Round::rough, Round::full}) {
    if (rival.round < round && round <= last && deserves(round, rival, to_beat))
      search(rival, round);
  }
  iterations_ += study_.context.iterations - before;
}

/// There the first guess is good and the search short, so there is one round.
void Rivals::tune_on_network(Rival& rival, double to_beat) {
  rival.is_beaten = to_beat < infinity && is_far_behind(study_, rival.candidate(), to_beat);
  if (rival.is_beaten) return;
  for (Measured& variant : rival.variants) detail::tune(study_beside(to_beat), variant);
  keep_within(1, rival);
  rival.round = Round::full;
}

/// A rule that adapts starts from the best plain rho, and its runs end once they cannot win.
void Rivals::guess(Rival& rival, double to_beat) {
  const bool is_fixed = rival.has_fixed_penalties();
  const Study study = is_fixed ? study_ : study_.giving_up_at(gain_from_guess * to_beat + 20);
  for (Measured& variant : rival.variants) {
    variant.parameters =
        is_fixed ? study.plan.first_guess(variant) : rivals_.front().candidate().parameters;
    if (!is_fixed || count(rival.variants) > 1) variant.measurement = validate(study, variant);
  }
  keep_within(is_fixed ? 1 : gain_from_rough, rival);
  rival.guess = rival.candidate().parameters;
  rival.round = Round::guessed;
}

/// The verdict rests on the best fixed penalties, and a guess cannot tell which those are. So they
/// all get a rough tuning, however far they are behind the design.
bool Rivals::deserves(Round round, const Rival& rival, double to_beat) const {
  const double own = rival.candidate().score();
  if (round == Round::full) return rival.round == Round::rough && own < gain_from_rough * to_beat;
  return rival.has_fixed_penalties() || own < gain_from_guess * to_beat;
}

void Rivals::search(Rival& rival, Round round) {
  Study study = study_;
  study.plan.is_rough = round == Round::rough;
  if (round == Round::full && rival.has_fixed_penalties()) {
    // These may become the result, and the rough search may have ended in another valley.
    Measured afresh{rival.candidate()};
    afresh.parameters = rival.guess;
    retune(study, afresh);
    if (afresh.score() < rival.candidate().score()) rival.variants = {afresh};
    rival.round = round;
    return;
  }
  for (Measured& variant : rival.variants) {
    if (round == Round::rough && variant.adaptation)
      variant.parameters.gamma = study.plan.first_guess(variant).gamma;
    retune(study, variant);
  }
  keep_within(1, rival);
  rival.round = round;
}

bool needs_global_sum(Kind kind) {
  return std::ranges::any_of(
      rival_table, [&](const RivalRow& row) { return row.kind == kind && row.needs_global_sum; });
}

bool is_rule(Kind kind) {
  return needs_global_sum(kind) || kind >= Kind::adaptive;
}

}  // namespace edgetune::detail
