#pragma once

#include <map>

#include "design/network/reserve.hpp"
#include "evaluate/averaging_study.hpp"
#include "network/centre.hpp"
#include "spectral/spectrum.hpp"

namespace edgetune::detail {

/// What a design for a network works on, with the figures that several of its steps need.
class NetworkSubject {
 public:
  /// The space's groups and topology must outlive it.
  NetworkSubject(const DesignSpace& space, const Conditions& conditions)
      : space(space), conditions(conditions), study(averaging_study(space, conditions)) {}

  /// Of the graph of nodes and groups. It is found once.
  const Centre& centre();
  /// These are found once too.
  const Outages& outages();
  const Reserve& reserve();
  /// At a mean degree of 1. Each rival's is found once.
  const Spectrum& spectrum_of_rival(const Candidate& rival);

  DesignSpace space;
  Conditions conditions;
  Study study;

 private:
  std::optional<Centre> centre_;
  std::optional<Outages> outages_;
  std::optional<Reserve> reserve_;
  std::map<std::string, Spectrum> spectra_;
};

}  // namespace edgetune::detail
