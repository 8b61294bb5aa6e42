#pragma once

#include <edgetune/design.hpp>

#include "evaluate/conditions.hpp"
#include "network/heuristics.hpp"
#include "spectral/spectrum.hpp"

namespace edgetune::detail {

/// The heuristic weights that a design for a network starts from and is shown beside. Each is made,
/// measured and tuned at most once, when it is first needed.
class Rivals {
 public:
  Rivals(const DesignSpace& space, Heuristics& heuristics, const Conditions& conditions)
      : space_(space), heuristics_(heuristics), conditions_(conditions) {}

  /// Replaces `best` by each heuristic that is faster, once it is tuned.
  void take_faster(Candidate& best);
  /// Replaces `best` by a tuned heuristic, unless it beats them all clearly on fresh problems.
  void take_unless_outrun(Candidate& best);
  /// Calls visit(weights, spectrum) for each.
  void for_each_spectrum(FunctionRef<void(const Vector&, const Spectrum&)> visit);
  /// Finds the spectra of those in hand, ahead of list_baselines.
  void measure();
  /// Appends their figures one by one, beside a design with this theta and this count on its
  /// objective.
  void list_baselines(double theta, double iterations, std::vector<Baseline>& baselines);

 private:
  struct Rival {
    std::string name;
    bool sampled;
    Candidate candidate;
    std::optional<Spectrum> spectrum{};

    bool is_tuned() const { return candidate.parameters.iterations < infinity; }
  };

  std::vector<Rival>& all();
  const Spectrum& spectrum(Rival& rival) const;
  void tune_unless_beaten(Rival& rival, double iterations) const;
  bool has_slower_mode(const Vector& weights, const Parameters& guess) const;
  bool is_beaten(const Vector& weights, const Parameters& guess, double iterations) const;

  const DesignSpace& space_;
  Heuristics& heuristics_;
  const Conditions& conditions_;
  std::vector<Rival> rivals_;
};

/// On typical problems that no search has seen. The mean is infinite if a run passes the limit.
MeanArrival fresh_arrival(const DesignSpace& space, const Conditions& conditions,
                          const Candidate& candidate, int limit = RunLimits().iterations);

}  // namespace edgetune::detail
