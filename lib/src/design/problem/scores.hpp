#pragma once

#include "design/problem/search.hpp"

namespace edgetune::detail {

/// All that a design for a problem reports on. It fills in as far as the time allows.
struct Standings {
  /// Tunes the rivals that the search had no use for, and scores everything.
  void score(ProblemSearch& search, bool with_rivals);
  /// Takes in the counts of the same search on another fold.
  void add(const Standings& fold);

  std::optional<Measured> design{};
  std::vector<Measured> rivals{};
  std::vector<Measured> shapes{};
  Measurement validation{};  ///< The design's.
  double with_coordinator = not_a_number;
  bool is_complete = false;
};

Score score_of(const Measured& scored);

/// Where the mean on new instances should lie. `is_guess` says that all are copies of one, and
/// `may_have_tail` that other constraints could bind.
std::array<double, 2> interval_of(const Measurement& test, const Measurement& validation,
                                  bool is_guess, bool may_have_tail);

}  // namespace edgetune::detail
