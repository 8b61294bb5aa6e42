// Every design is made the same way: starts, descent, choice. Its caller then scores it.
#pragma once

#include "evaluate/rivals/rivals.hpp"

namespace edgetune::detail {

/// A way to begin. `make` turns the best candidate so far into a new one, or declines.
template <class Owner>
struct Start {
  Metric shape;  ///< Of its penalties.
  bool (*make)(Owner& owner, const Study& study, Measured& candidate);
  /// Only for a start that is a finished design, which no descent improves. True where nothing
  /// that goes on from `best` could catch it. `best` is not tuned yet after the first starts.
  bool (*is_out_of_reach)(Owner& owner, const Study& study, const Measured& own,
                          const Measured& best) = nullptr;
};

/// Improves a candidate with penalties of that shape, in place. False where its budget was too
/// small for it to settle.
using Descent = FunctionRef<bool(Measured& best, Metric shape)>;

/// It holds a usable candidate from the start and only ever replaces it by a better one, so that it
/// may be stopped at any moment.
class Designer {
 public:
  /// The study and the rivals must outlive it.
  Designer(const Study& study, Rivals& rivals, Measured first)
      : study_(study), rivals_(rivals), best_(std::move(first)) {}

  /// Goes through ever richer shapes of penalties, each from the best before it.
  template <class Owner>
  void search(Owner& owner, std::span<const Start<Owner>> starts, Metric richest, Descent descend) {
    surviving_failure([&] {
      for (int rank = 0; rank <= static_cast<int>(richest); ++rank) {
        const auto shape = static_cast<Metric>(rank);
        if (!is_finished_by_starts(owner, starts, shape)) is_thorough_ = descend(best_, shape);
        by_shape_.push_back(finished_ && is_faster(*finished_) ? *finished_ : best_);
      }
    });
  }

  /// Takes a candidate that was found in another way.
  void adopt(Measured candidate) { best_ = std::move(candidate); }
  /// Runs a step, and records its numerical failure. The best measured candidate still stands.
  void surviving_failure(FunctionRef<void()> step);

  /// Tunes gamma and theta, if the search had no time to, or there was none. It holds a gamma that
  /// is given.
  void tune(std::optional<double> gamma = std::nullopt);
  /// Falls back on a rival, of that shape at most, unless the design is clearly faster.
  void choose(Metric richest);

  const Measured& best() const { return best_; }
  /// What the search had reached after each shape that it finished.
  const std::vector<Measured>& by_shape() const { return by_shape_; }
  /// `converged`, `effort_limit` or `numerical_failure`.
  Status status() const;
  const std::string& failure() const { return failure_; }

 private:
  bool is_tuned() const { return best_.score() < infinity; }
  bool is_faster(const Measured& candidate) const { return candidate.score() < best_.score(); }

  /// Tries the starts and the rivals of that shape, until a finished start is out of reach.
  template <class Owner>
  bool is_finished_by_starts(Owner& owner, std::span<const Start<Owner>> starts, Metric shape) {
    decltype(Start<Owner>::is_out_of_reach) is_out_of_reach = nullptr;
    const auto finishes = [&] {
      return is_out_of_reach != nullptr && finished_ &&
             is_out_of_reach(owner, study_, *finished_, best_);
    };
    for (const Start<Owner>& start : starts) {
      if (start.shape != shape) continue;
      const auto make = [&](Measured& made) { return start.make(owner, study_, made); };
      if (start.is_out_of_reach == nullptr) {
        try_start(make);
        continue;
      }
      try_finished_start(make);
      is_out_of_reach = start.is_out_of_reach;
      if (finishes()) return take_finished();
    }
    start_from_rivals(shape);
    return finishes() && take_finished();
  }

  bool take_finished();
  void try_finished_start(FunctionRef<bool(Measured&)> make);
  void try_start(FunctionRef<bool(Measured&)> make);
  void start_from_rivals(Metric shape);
  void keep_if_faster(const Measured& candidate);

  const Study& study_;
  Rivals& rivals_;
  Measured best_;
  std::optional<Measured> finished_;  ///< It waits for the choice.
  std::vector<Measured> by_shape_;
  bool is_thorough_ = true;
  std::string failure_;
};

}  // namespace edgetune::detail
