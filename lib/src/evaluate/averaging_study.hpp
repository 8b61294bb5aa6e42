#pragma once

#include "evaluate/conditions.hpp"
#include "evaluate/failures.hpp"

namespace edgetune::detail {

/// How many problems and trials a tuning gets, and the work of one run.
struct Sampling {
  int problems;
  int trials;
  double run_work;
};

/// It depends on the groups alone, so every set of weights on them, ours or a rival's, gets the
/// same. `relative_cost` is an iteration's, in iterations of the averaging problem.
Sampling sampling_for(const Topology& topology, const Goal& goal, double relative_cost);

/// Gives the first `size` problems of a stream.
using Draw = std::function<std::unique_ptr<Trials>(const Candidate&, Stream stream, int size)>;

/// On a network, whose groups and topology must outlive it. With a number of `race_runs`, the test
/// set is that of a race.
Study drawn_study(const DesignSpace& space, const Conditions& conditions, const Draw& draw,
                  double relative_cost, int race_runs);

/// The same, for averaging.
Study averaging_study(const DesignSpace& space, const Conditions& conditions, int race_runs = 0);

/// For averaging. The groups and the topology must outlive them.
Outages outages_of(const DesignSpace& space, const Conditions& conditions);

}  // namespace edgetune::detail
