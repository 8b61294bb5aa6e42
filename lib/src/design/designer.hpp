// Every design is made the same way: starts, descent, choice. Its caller then scores it.
#pragma once

#include "evaluate/rivals/rivals.hpp"

namespace edgetune::detail {

/// A way to begin. `make` turns the best candidate so far into a new one, or declines. `scalar`
/// is the best without a metric.
template <class StudyType>
struct Start {
  Metric shape;  ///< Of its penalties.
  bool (*make)(StudyType& study, const Evaluator& evaluator, const Candidate& scalar,
               Candidate& candidate);
  /// Only for a start that is a finished design, which no descent improves. True where nothing
  /// that goes on from `best` could catch it. `best` is not tuned yet after the first starts.
  bool (*is_out_of_reach)(StudyType& study, const Evaluator& evaluator, const Candidate& own,
                          const Candidate& best) = nullptr;
};

/// Improves a candidate with penalties of that shape, in place. False where its budget was too
/// small for it to settle.
using Descent = FunctionRef<bool(Candidate& best, Metric shape)>;

/// It holds a usable candidate from the start and only ever replaces it by a better one, so that it
/// may be stopped at any moment.
class Designer {
 public:
  /// The evaluator and the rivals must outlive it.
  Designer(const Evaluator& evaluator, Rivals& rivals, Candidate first)
      : evaluator_(evaluator), rivals_(rivals), best_(std::move(first)) {}

  /// Goes through ever richer shapes of penalties, each from the best before it.
  template <class StudyType>
  void search(StudyType& study, std::span<const Start<StudyType>> starts, Metric richest,
              Descent descend) {
    const Start<StudyType>* finisher = nullptr;
    const auto finishes = [&] {
      if (!finished_ || !finisher->is_out_of_reach(study, evaluator_, *finished_, best_))
        return false;
      is_thorough_ = study.context.effort() != Effort::low;  // More effort might catch it.
      adopt(*std::exchange(finished_, std::nullopt));
      return true;
    };
    surviving_failure([&] {
      for (const Metric shape : {Metric::scalar, Metric::diagonal, Metric::matrix}) {
        if (shape > richest) break;
        for (const Start<StudyType>& start : starts) {
          if (start.shape != shape) continue;
          if (start.is_out_of_reach != nullptr) finisher = &start;
          try_start(finisher == &start, [&](Candidate& made) {
            return start.make(study, evaluator_, by_shape_.empty() ? best_ : by_shape_[0], made);
          });
          if (finisher == &start && finishes()) return;
        }
        start_from_rivals(shape);
        if (finishes()) return;
        is_thorough_ = descend(best_, shape);
        by_shape_.push_back(best_);
      }
    });
  }

  /// Takes a candidate that was found in another way.
  void adopt(Candidate candidate) { best_ = std::move(candidate); }
  /// Runs a step, and records its numerical failure. The best measured candidate still stands.
  void surviving_failure(FunctionRef<void()> step);

  /// Tunes gamma and theta, if the search had no time to, or there was none. It holds a gamma that
  /// is given.
  void tune(std::optional<double> gamma = std::nullopt);
  /// Falls back on a rival, of that shape at most, unless the design is clearly faster.
  void choose(Metric richest);

  const Candidate& best() const { return best_; }
  /// What the search had reached after each shape that it finished.
  const std::vector<Candidate>& by_shape() const { return by_shape_; }
  /// `converged`, `effort_limit` or `numerical_failure`.
  Status status() const;
  const std::string& failure() const { return failure_; }

 private:
  bool is_tuned() const { return best_.parameters.iterations < infinity; }
  void try_start(bool is_finished, FunctionRef<bool(Candidate&)> make);
  void start_from_rivals(Metric shape);
  void keep_if_faster(const Candidate& candidate);

  const Evaluator& evaluator_;
  Rivals& rivals_;
  Candidate best_;
  std::optional<Candidate> finished_;  ///< It waits for the choice.
  std::vector<Candidate> by_shape_;
  bool is_thorough_ = true;
  std::string failure_;
};

}  // namespace edgetune::detail
