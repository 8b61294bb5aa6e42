// Agents with a hardened design, as they were written against this release.
#include <edgetune/edgetune.hpp>

#include <cmath>
#include <deque>

int main() {
  const auto network = edgetune::Network::from_edges(3, {{0, 1}, {1, 2}, {0, 2}});
  const auto design = edgetune::design(network, {.redundant = true});
  if (!(design.failure_iterations >= design.iterations && design.global_rate < 1)) return 1;

  edgetune::AgentOptions options;
  options.abs_tol = 1e-8;
  std::map<std::string, edgetune::Agent> agents;
  for (const char* node : {"0", "1", "2"})
    agents.emplace(node, edgetune::make_agent(network, design.weighting(), node, options));

  std::deque<std::pair<std::string, std::vector<std::byte>>> mail;
  const auto post = [&](edgetune::Messages messages) {
    for (const auto& [peer, bytes] : messages)
      mail.emplace_back(peer, std::vector(bytes.begin(), bytes.end()));
  };
  double x = 0;
  while (!agents.at("2").done()) {
    if (agents.at("2").iteration() > 500) return 2;
    for (auto& [node, agent] : agents) {
      x = (std::stod(node) - agent.linear()[0]) / (1 + agent.penalty()[0]);
      post(agent.send({&x, 1}));
    }
    for (; !mail.empty(); mail.pop_front())
      post(agents.at(mail.front().first).receive(mail.front().second));
    for (auto& [node, agent] : agents) agent.advance();
  }
  return std::abs(x - 1) < 1e-6 ? 0 : 3;
}
