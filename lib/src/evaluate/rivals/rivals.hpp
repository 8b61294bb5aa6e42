// What people use without a design. They are tuned in a race: each round of tuning is longer than
// the last, and only for those that could still win.
#pragma once

#include <deque>

#include "evaluate/rivals/makers.hpp"
#include "evaluate/tuner.hpp"

namespace edgetune::detail {

/// How far a rival has been tuned.
enum class Round { none, guessed, rough, full };

struct Rival {
  /// The fastest variant, once they are tuned.
  const Measured& candidate() const { return variants.front(); }
  /// A rule that acts during a run is no set of penalties, so a design cannot be that.
  bool has_fixed_penalties() const { return !candidate().adaptation; }

  std::vector<Measured> variants;
  Metric shape;  ///< Of its penalties.
  Round round = Round::none;
  Parameters guess{};      ///< Of fixed penalties.
  bool is_beaten = false;  ///< Then it was not even worth a first round.
};

/// The rivals of one study. Each is made when it is first needed, and no round is run twice.
class Rivals {
 public:
  static constexpr int every = std::numeric_limits<int>::max();

  /// Only the first `most` rows of the table count.
  Rivals(Study study, Subject subject, int most = every)
      : study_(std::move(study)), subject_(std::move(subject)), most_(most) {}

  /// In the order of the table.
  std::deque<Rival>& all();
  /// Those that have been made.
  std::deque<Rival>& in_hand() { return rivals_; }
  /// Goes on with its rounds, up to the `last`, while it could beat that score on the validation
  /// set.
  void tune(Rival& rival, double to_beat = infinity, Round last = Round::full);

  /// On a network, a rival is given up once it is far behind that count.
  Study study_beside(double best) const {
    return subject_.problem != nullptr ? study_ : study_.giving_up_at(rivals_iterations(best));
  }

  const Subject& subject() const { return subject_; }
  /// What their tuning has taken.
  std::int64_t iterations() const { return iterations_; }

 private:
  void tune_on_network(Rival& rival, double to_beat);
  void guess(Rival& rival, double to_beat);
  bool deserves(Round round, const Rival& rival, double to_beat) const;
  void search(Rival& rival, Round round);

  Study study_;
  Subject subject_;
  int most_;
  std::size_t next_row_ = 0;
  std::deque<Rival> rivals_;
  std::int64_t iterations_ = 0;
};

/// True for a rule that needs a sum over all nodes in each iteration, which a decentralized solver
/// does not have.
bool needs_global_sum(Kind kind);
/// True for any rule that changes the penalties during a run.
bool is_rule(Kind kind);

}  // namespace edgetune::detail
