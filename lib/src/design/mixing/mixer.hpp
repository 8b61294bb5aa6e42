#pragma once

#include <edgetune/mix.hpp>

#include <map>

#include "design/spectral/spectral_search.hpp"
#include "network/network_data.hpp"

namespace edgetune::detail {

/// `design` for a rule that is searched.
Kind kind_of(Rule rule);

/// The mixing matrices of one graph. A pair of weights 2 w is a link of weight w, so they are found
/// by the spectral search on symmetric pairs.
class Mixer {
 public:
  /// Refuses a hypergraph, and a network that is not connected.
  Mixer(const NetworkData& network, Context& context);

  /// It is usable from the start, and a stop leaves it the best so far.
  void search(const MixOptions& options, SpectralDesign& best);
  /// The matrix of those weights, at the rule's best scale. Without `measure`, at a scale that is
  /// safe for the rule, and with no gap.
  Mixing matrix(const MixOptions& options, const SpectralDesign& best, bool measure = true);
  std::vector<RuleGap> baselines(bool lazy);

  /// Of any matrix of this graph. It is 0 where the eigen-solve finds none.
  double gap_of(const Mixing& mixing) const;
  /// The weights of the pairs that give L, for a matrix of this graph.
  static Vector pair_weights(const Mixing& mixing);
  const Topology& topology() const { return topology_; }

 private:
  /// The weights of its pairs. `best_constant` has yet to be scaled.
  Vector heuristic(Rule rule) const;
  const Spectrum& heuristic_spectrum(Rule rule);

  const NetworkData& network_;
  Groups pairs_;
  Topology topology_;
  std::vector<int> degrees_;
  std::map<Rule, Spectrum> spectra_;
};

}  // namespace edgetune::detail
