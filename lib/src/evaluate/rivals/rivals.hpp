// What people use without a design.
#pragma once

#include <deque>

#include "evaluate/rivals/makers.hpp"
#include "evaluate/tuner.hpp"

namespace edgetune::detail {

struct Rival {
  /// The fastest variant, once they are tuned.
  const Measured& candidate() const { return variants.front(); }
  /// A rule that acts during a run is no set of penalties, so a design cannot be that.
  bool has_fixed_penalties() const { return !candidate().adaptation; }

  std::vector<Measured> variants;
  Metric shape;  ///< Of its penalties.
  bool is_tuned = false;
  bool is_beaten = false;  ///< Then it was not worth tuning.
};

/// The rivals of one evaluation. Each is made and tuned at most once, when it is first needed.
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
  /// Unless it falls far behind the `best` count.
  void tune(Rival& rival, double best = infinity);

  /// On a network, a rival is given up once it is far behind that count.
  Study study_beside(double best) const {
    return subject_.problem != nullptr ? study_ : study_.giving_up_at(rivals_iterations(best));
  }

  /// What their tuning has taken.
  std::int64_t iterations() const { return iterations_; }

 private:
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

}  // namespace edgetune::detail
