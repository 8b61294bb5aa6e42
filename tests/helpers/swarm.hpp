// Agents that average, in one thread, over a network that does to messages what a test asks.
#pragma once

#include <deque>

#include "helpers/fixtures.hpp"

namespace edgetune::tests {

struct Parcel {
  int from;
  int to;
  std::vector<std::byte> bytes;
};

class Swarm {
 public:
  static constexpr int dimension = 2;
  /// For how many rounds a message is held up.
  using Delay = std::function<int(const Parcel&)>;
  static constexpr int lost = 1 << 30;

  /// The network's nodes must be numbered from 0.
  Swarm(const Network& network, const Weighting& weighting, AgentOptions options = {});

  Problem problem() const { return averaging(q, b); }
  /// The largest distance from the optimum of those that are present.
  double error() const;
  int done() const;

  /// One iteration on a common clock: all send, the centres answer, and all advance.
  void round(const Delay& delay = [](const Parcel&) { return 0; });
  /// Each agent waits until it is ready. Messages come in any order, and many come twice.
  /// `after` is called on an agent that has advanced, and says whether it goes on.
  void wait_for_all(Random& random, FunctionRef<bool(int node)> after);

  void step(int node);
  void post(int node, Messages messages);

  Vector q;
  Vector b;
  double least = -infinity;  ///< A bound on x.
  Vector x;
  std::vector<Agent> agents;
  std::vector<bool> is_present;
  std::vector<bool> only_answers;
  std::deque<Parcel> mail;

 private:
  void deliver(const Delay& delay);

  int rounds_ = 0;
  std::multimap<int, Parcel> held_up_;
};

}  // namespace edgetune::tests
