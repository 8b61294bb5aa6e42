#pragma once

#include "design/problem/search.hpp"

namespace edgetune::detail {

/// A candidate, and how it did on the test set.
struct Row {
  Candidate candidate;
  Scorecard card;
};

/// All that a design for a problem reports on. It fills in as far as the time allows.
struct Rows {
  /// Tunes the rivals that the search had no use for, and scores everything.
  void score(ProblemSearch& search, bool with_rivals);
  /// Takes in the counts of the same search on another fold.
  void add(const Rows& fold);

  std::optional<Row> design{};
  std::vector<Row> rivals{};
  std::vector<Row> shapes{};
  Scorecard validation{};  ///< The design's.
  bool is_complete = false;
};

Score score_of(const Row& row);

/// Where the mean on new instances should lie. `is_guess` says that all are copies of one.
std::array<double, 2> interval_of(const Scorecard& test, const Scorecard& validation,
                                  bool is_guess);

}  // namespace edgetune::detail
