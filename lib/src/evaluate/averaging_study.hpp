#pragma once

#include <map>

#include "evaluate/conditions.hpp"
#include "evaluate/study.hpp"
#include "network/centre.hpp"
#include "network/heuristics.hpp"
#include "spectral/spectrum.hpp"

namespace edgetune::detail {

/// How many problems and trials a tuning gets, and the work of one run.
struct Sampling {
  int problems;
  int trials;
  double run_work;

  /// So few trials cannot improve much on the first guess.
  bool is_scant() const { return trials < 8; }
  /// Tuning every heuristic in full would take much longer than the design.
  bool is_costly() const { return run_work > 4e7; }
};

/// It depends on the groups alone, so every set of weights on them, ours or a rival's, gets the
/// same. `relative_cost` is an iteration's, in iterations of the averaging problem.
Sampling sampling_for(const Topology& topology, double relative_cost = 1);

/// Averaging on a network. Its problems are drawn, and each set has a random stream of its own.
class AveragingStudy : public Study {
 public:
  /// The space and the heuristics must outlive it. Without heuristics it has no rivals. With a
  /// number of `race_runs`, the test set is that of a race.
  AveragingStudy(const DesignSpace& space, Curvature curvature, Heuristics* heuristics = nullptr,
                 int race_runs = 0);

  std::unique_ptr<Trials> trials(const Candidate& candidate, Set set, const Goal& goal) override;
  RunLimits limits(const Goal& goal) const override;
  Parameters first_guess(const Candidate& candidate, const Goal& goal) override;
  int tuning_evaluations(const Goal& goal) const override { return sampling(goal).trials; }
  std::optional<WorstCase> worst_case(const Candidate& candidate, Set set,
                                      const Goal& goal) override;
  bool harden_tuning_set(const Candidate& candidate, const Goal& goal) override;
  bool is_far_behind(const Candidate& rival, const Parameters& best, const Goal& goal) override;
  std::optional<Weighting> heuristic(Heuristic heuristic) override;

  Conditions conditions(const Goal& goal) const { return {goal, curvature_}; }
  virtual Sampling sampling(const Goal& goal) const;
  /// At a mean degree of 1. Each rival's is found once.
  const Spectrum& spectrum_of_rival(const Candidate& rival);

  /// Of the graph of nodes and groups. It is found once.
  const Centre& centre();

  const DesignSpace& space;

 protected:
  Stream stream_of(Set set) const;
  int size_of(Set set, const Goal& goal) const;

 private:
  Curvature curvature_;
  Heuristics* heuristics_;
  int race_runs_;
  std::vector<Curvature> hard_cases_;  ///< Of the latest tuning for the worst case.
  std::optional<Curvature> found_case_;
  std::optional<Centre> centre_;
  std::map<std::string, Spectrum> spectra_;
};

}  // namespace edgetune::detail
