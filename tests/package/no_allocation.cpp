// Once agents are made, their iterations allocate nothing, whatever is lost, late or early.
#include <edgetune/agent.hpp>

#include <array>
#include <cstdio>
#include <cstdlib>

namespace {

long allocations = 0;

void deliver(std::vector<edgetune::Agent>& agents, edgetune::Messages messages, int& sent) {
  for (const auto& [peer, bytes] : messages) {
    if (++sent % 7 != 0) deliver(agents, agents[peer[0] - '0'].receive(bytes), sent);
  }
}

long allocations_in_a_run(edgetune::Metric metric) {
  std::vector<edgetune::Agent> agents;
  for (const char* node : {"0", "1", "2"}) {
    std::vector<std::string> peers{"0", "1", "2"};
    std::erase(peers, node);
    agents.push_back(edgetune::Agent::from_peers(
        node, peers, {.dimension = 3, .abs_tol = 1e-9, .diameter = 1, .metric = metric}));
  }
  const long before = allocations;
  for (int iteration = 0, sent = 0; iteration < 200; ++iteration) {
    for (int node = 0; node < 3; ++node) {
      edgetune::Agent& agent = agents[node];
      if (node == 2 && iteration % 10 > 6) continue;  // It falls behind, and catches up.
      std::array<double, 3> x{};
      for (int c = 0; c < 3; ++c) {
        const double penalty = agent.penalty()[agent.has_matrix() ? 4 * c : c];
        x[c] = (node + c - agent.linear()[c]) / (1 + penalty);
      }
      deliver(agents, agent.send(x), sent);
    }
    for (int node = 0; node < (iteration % 10 > 6 ? 2 : 3); ++node) agents[node].advance();
  }
  return allocations - before;
}

}  // namespace

void* operator new(std::size_t size) {
  ++allocations;
  return std::malloc(size);
}

void operator delete(void* memory) noexcept {
  std::free(memory);
}

void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}

int main() {  // NOLINT(bugprone-exception-escape)
  using enum edgetune::Metric;
  const long found =
      allocations_in_a_run(scalar) + allocations_in_a_run(diagonal) + allocations_in_a_run(matrix);
  std::printf("%ld of %ld allocations were in iterations\n", found, allocations);
  return found == 0 && allocations > 0 ? 0 : 1;
}
