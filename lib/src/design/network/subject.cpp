#include "design/network/subject.hpp"

namespace edgetune::detail {

const Centre& NetworkSubject::centre() {
  // A pair at the root would need two different weights.
  if (!centre_)
    centre_ = find_centre(bipartite_graph(space.groups), space.groups.node_count, space.symmetric);
  return *centre_;
}

const Outages& NetworkSubject::outages() {
  if (!outages_) outages_ = outages_of(space, conditions);
  return *outages_;
}

const Reserve& NetworkSubject::reserve() {
  if (!reserve_) reserve_.emplace(space.groups);
  return *reserve_;
}

const Spectrum& NetworkSubject::spectrum_of_rival(const Candidate& rival) {
  if (!spectra_.contains(rival.name)) {
    study.context.begin("spectrum of " + rival.name);
    spectra_[rival.name] = spectrum_of(Laplacian(space.topology, space.project(rival.weights())));
  }
  return spectra_[rival.name];
}

}  // namespace edgetune::detail
