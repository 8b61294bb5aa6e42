#pragma once

#include <edgetune/verify.hpp>

#include "evaluate/tuner.hpp"
#include "evaluate/regression.hpp"

namespace edgetune::detail {

/// The problems of a race on a network: averaging within the curvature, or else regressions.
struct TestFamily {
  Curvature curvature;
  std::optional<Regressions> regressions{};
};

/// One set of groups, on which weights are tuned and raced under the same rules.
class RaceOnGroups {
 public:
  RaceOnGroups(const DesignSpace& space, std::string grouping, const TestFamily& family,
               const VerifyOptions& rules);

  /// A contender for each tuning. The first weights to enter set the limit on iterations, unless
  /// the rules do, so they should be the uniform ones.
  std::vector<Contender> enter(const Weighting& weighting, const std::vector<Tuning>& tunings);

 private:
  Parameters parameters_for(const Weighting& weighting, Tuning tuning) const;
  std::unique_ptr<Trials> trials(const Weighting& weighting, Stream stream, int size) const;
  void record_worst_case(const Weighting& weighting, Contender& entry) const;
  Conditions conditions_for(Tuning tuning) const;

  const DesignSpace& space_;
  const Topology& topology_;
  std::string grouping_;
  const TestFamily& family_;
  const VerifyOptions& rules_;
  RunLimits limits_;
  bool has_limit_;
};

}  // namespace edgetune::detail
