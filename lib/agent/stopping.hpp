// How agents learn, with no global sum, that all of them were quiet in one iteration.
//
// Only multiples of the diameter D are ever named. An agent that was not quiet in the named
// iteration names a later one, and everybody adopts the latest name that they hear. The others
// vouch for it, each for one group further than the least that its peers vouch for. So what an
// agent vouches for is true whatever messages were lost, and past D groups it covers everybody.
// Without loss an objection reaches all within D iterations, so all agents end a vote together.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

namespace edgetune::detail::agent {

/// Every agent fewer than `reach` groups away was quiet in `iteration`.
struct Evidence {
  static constexpr int everywhere = 0xffff;

  bool is_proof() const { return reach == everywhere; }

  std::int64_t iteration = 0;
  int reach = 0;
};

inline constexpr int largest_diameter = Evidence::everywhere - 1;

/// What two agents vouch for together.
inline Evidence joint(Evidence a, Evidence b) {
  if (a.iteration < b.iteration || (a.iteration == b.iteration && b.is_proof())) std::swap(a, b);
  if (a.is_proof()) return a;
  return {a.iteration, a.iteration == b.iteration ? std::min(a.reach, b.reach) : 0};
}

struct Vote {
  /// Objects to all that was named before that iteration.
  void begin_again(std::int64_t iteration) {
    quiet_since = iteration;
    own = {first_name_from(iteration), 0};
  }

  /// Ends an iteration. All peers have been heard in `heard_since` or later. Silence shows nothing,
  /// so an agent vouches for an iteration only once it has heard them all, and is still quiet.
  void count(std::int64_t iteration, bool is_quiet, Evidence peers, std::int64_t heard_since) {
    if (!is_quiet) quiet_since = iteration + 1;
    if (peers.iteration > own.iteration) own = {peers.iteration, 0};
    if (own.reach == 0 && quiet_since > own.iteration) own.iteration = first_name_from(quiet_since);
    if (own.reach == 0 && own.iteration > heard_since) return;
    own.reach = std::max(own.reach, 1 + (peers.iteration == own.iteration ? peers.reach : 0));
    if (own.reach > diameter) own.reach = Evidence::everywhere;
  }

  std::int64_t first_name_from(std::int64_t iteration) const {
    return (iteration + diameter - 1) / diameter * diameter;
  }

  int diameter = 1;
  std::int64_t quiet_since = 0;
  Evidence own{};
};

}  // namespace edgetune::detail::agent
