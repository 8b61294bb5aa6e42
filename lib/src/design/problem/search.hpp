#pragma once

#include <edgetune/design.hpp>

#include "design/pipeline.hpp"
#include "design/problem/descent.hpp"

namespace edgetune::detail {

/// What the user asks of the penalties.
struct SearchRules {
  /// The shape to design in full. Without one it is the solver's richest that a group shares, and
  /// for a coordinator its richest of all; large groups then stay diagonal.
  std::optional<Metric> shape{};
  bool symmetric = false;
  bool redundant = false;
};

/// Refuses a metric that the problem's solver does not take, and rules that exclude each other.
void validate_rules(const ProblemData& problem, const SearchRules& rules, bool has_coordinator);

/// The rules, with the shape that suits a problem whose user has asked for none: a matrix would tie
/// a large node's blocks together, so such a problem gets a diagonal.
SearchRules with_usual_shape(const ProblemData& problem, SearchRules rules);

/// What the starts and the descent of a design for a problem work on.
struct ProblemSearch {
  /// The subject must outlive it.
  ProblemSearch(ProblemSubject& subject, const Goal& goal, SearchRules rules, bool has_rivals);

  /// This must outlive it. Without rivals it still tunes one rho, unless the goal is frugal.
  Pipeline pipeline() const;

  /// A start is near its best gamma and theta, so it gets a shorter search of them than a rival,
  /// and shorter still where its runs take many `iterations`.
  void tune_start(Measured& start, double iterations, const Measured& best) const;
  PenaltySpace space(Metric shape) const;
  /// False for a coordinator's `matrix`, which is the design on the usual groups.
  bool is_own_shape(Metric shape) const {
    return shape != Metric::matrix || !subject.sharing.has_parts;
  }

  ProblemSubject& subject;
  Study study;
  SearchRules rules;
  bool has_rivals;
  Metric richest = Metric::member;
  std::optional<Outages> outages;  ///< Where the design is to survive them.
};

}  // namespace edgetune::detail
