#include "agent/stopping.hpp"

#include "helpers/fixtures.hpp"
#include "network/network_data.hpp"

using namespace edgetune;
using namespace edgetune::tests;

namespace {

struct Election {
  std::vector<int> done_at;
  int first_all_quiet = -1;
};

/// Each node is quiet at random, and ever more often.
Election elect(const Graph& graph, double loss, Random& random) {
  int diameter = 1;
  for (int node = 0; node < graph.size(); ++node)
    diameter = std::max(diameter, std::ranges::max(sweep_from(graph, node).depth));
  std::vector<agent::Vote> votes(graph.size(), {.diameter = diameter});
  std::vector<agent::Evidence> last(graph.neighbor.size());
  std::vector<std::int64_t> heard_at(last.size(), -1);
  Election result{std::vector<int>(graph.size(), -1)};
  for (int iteration = 0; iteration < 1000; ++iteration) {
    for (int link = 0; link < count(last); ++link) {
      if (random.uniform() < loss) continue;
      last[link] = votes[graph.neighbor[link]].own;
      heard_at[link] = iteration;
    }
    bool are_all_quiet = true;
    for (int node = 0; node < graph.size(); ++node) {
      const bool is_quiet = random.uniform() > std::pow(0.95, iteration);
      are_all_quiet = are_all_quiet && is_quiet;
      const auto heard = slice(last, graph.begin, node);
      votes[node].count(iteration, is_quiet,
                        std::accumulate(heard.begin(), heard.end(), heard[0], agent::joint),
                        std::ranges::min(slice(heard_at, graph.begin, node)));
      if (votes[node].own.is_proof() && result.done_at[node] < 0) result.done_at[node] = iteration;
    }
    if (are_all_quiet && result.first_all_quiet < 0) result.first_all_quiet = iteration;
  }
  return result;
}

}  // namespace

TEST_CASE("a vote ends only after all were quiet at once, and without loss for all together",
          "[agent]") {
  Random random(1);
  for (int trial = 0; trial < 60; ++trial) {
    const Network network = random_network(4 + random.below(25), random.below(3), random);
    const double loss = trial % 2 == 0 ? 0 : 0.4;
    const auto [done_at, first_all_quiet] = elect(graph_of(NetworkData::of(network)), loss, random);
    REQUIRE(first_all_quiet >= 0);
    CHECK(std::ranges::min(done_at) > first_all_quiet);
    if (loss == 0) CHECK(std::ranges::min(done_at) == std::ranges::max(done_at));
  }
}
