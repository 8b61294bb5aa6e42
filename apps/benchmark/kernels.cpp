// Times one of the library's kernels on the `edges` grouping, for the benchmark. The clock starts
// with the network in memory, as it does for the peers, and includes all our own set-up.
//
//     edgetune-kernels betweenness|iteration|bandwidth|pairs|stars NETWORK
#include <edgetune/edgetune.hpp>

#include <algorithm>
#include <charconv>

#include "admm/averaging_iteration.hpp"
#include "network/betweenness.hpp"
#include "network/grouping.hpp"

namespace {

using namespace edgetune;
using namespace edgetune::detail;

constexpr int repeats = 300;

std::string time_betweenness(const NetworkData& network) {
  Context context;
  const Vector share =
      edge_betweenness(network.node_count, network.edges, network.node_count, context).share;
  return fmt::format(R"("seconds": {}, "largest": {}, "total": {})", context.elapsed(),
                     std::ranges::max(share), sum(share));
}

/// The bytes that an iteration must move: its arrays once each, and twice where it updates one.
double bytes_per_iteration(const Topology& topology) {
  constexpr double per_node = 4 * sizeof(PreciseRow) + 2 * sizeof(double) + sizeof(int);
  constexpr double per_entry = sizeof(double) + sizeof(int);
  return per_node * topology.nodes + per_entry * topology.entries();
}

std::string time_iteration(const Groups& groups) {
  Context context;
  const Topology topology(groups, context);
  const Laplacian penalties(topology, Vector(groups.members.size(), 1), 100);
  const auto problem = AveragingProblem::draw(topology, {}, Random(1));
  AveragingIteration<PreciseRow> iteration(penalties, 0.9, problem);
  const double start = context.elapsed();
  double error = 0;
  for (int step = 0; step < repeats; ++step) error = iteration.step();
  return fmt::format(R"("seconds": {}, "error": {}, "bytes": {})",
                     (context.elapsed() - start) / repeats, error, bytes_per_iteration(topology));
}

/// The STREAM triad, on arrays far larger than the caches.
std::string time_bandwidth() {
  constexpr int size = 1 << 25;
  constexpr int passes = 10;
  const Context context;
  Vector a(size, 1);
  const Vector b(size, 2);
  const Vector c(size, 3);
  const double start = context.elapsed();
  for (int pass = 0; pass < passes; ++pass) {
    context.for_ranges(size, size, [&](int begin, int end) {
      for (int i = begin; i < end; ++i) a[i] = b[i] + pass * c[i];
    });
  }
  return fmt::format(R"("seconds": {}, "bytes": {})", (context.elapsed() - start) / passes,
                     3.0 * sizeof(double) * size);
}

/// All that agents do, for each message that one sends and another receives. The clock also counts
/// the local steps, and handing the bytes over.
std::string time_agents(const Network& network, Grouping grouping) {
  constexpr int dimension = 3;
  constexpr int iterations = 5000;
  Weighting weights = make_weights(network, Heuristic::uniform, grouping);
  weights.gamma = weights.theta = 0.5;
  std::vector<Agent> agents;
  agents.reserve(network.node_count());
  for (int node = 0; node < network.node_count(); ++node)
    agents.push_back(make_agent(network, weights, network.node_name(node), {dimension, 1e-300}));
  std::int64_t messages = 0;
  const auto post = [&](const auto& self, Messages letters) -> void {
    for (const auto& [peer, bytes] : letters) {
      int node = 0;
      std::from_chars(peer.begin(), peer.end(), node);
      ++messages;
      self(self, agents[node].receive(bytes));
    }
  };
  const Context clock;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    for (int node = 0; Agent & agent : agents) {
      std::array<double, dimension> x{};
      for (int c = 0; c < dimension; ++c)
        x[c] = (node++ + iteration - agent.linear()[c]) / (1 + agent.penalty()[c]);
      post(post, agent.send(x));
    }
    for (Agent& agent : agents) agent.advance();
  }
  return fmt::format(R"("seconds": {})", clock.elapsed() / static_cast<double>(messages));
}

std::string run(std::string_view kernel, const char* path) {
  if (kernel == "bandwidth") return time_bandwidth();
  const Network network = read_network(path);
  const NetworkData& data = NetworkData::of(network);
  if (kernel == "betweenness") return time_betweenness(data);
  if (kernel == "iteration") return time_iteration(make_groups(data, Grouping::edges));
  if (kernel == "pairs") return time_agents(network, Grouping::edges);
  if (kernel == "stars") return time_agents(network, Grouping::greedy);
  refuse("there is no kernel '{}'", kernel);
}

}  // namespace

int main(int argc, char** argv) {
  try {
    if (argc != 3) refuse("usage: edgetune-kernels KERNEL NETWORK");
    std::printf("{%s}\n", run(argv[1], argv[2]).c_str());
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
