#include "admm/self_tuning.hpp"
#include "agent/message.hpp"
#include "helpers/swarm.hpp"
#include "network/centre.hpp"
#include "problem/builtin.hpp"
#include "problem/problem_weights.hpp"

using namespace edgetune;
using namespace edgetune::tests;

namespace {

struct AgentCase {
  Network network;
  Weighting weighting;
};

std::vector<AgentCase> agent_cases() {
  Random random(3);
  const Network graph = random_network(14, 9, random);
  const Network hypergraph = Network::from_groups(6, {{0, 1, 2}, {2, 3}, {1, 3, 4, 5}});
  std::vector<AgentCase> all{{hypergraph, random_weights(hypergraph, Grouping::greedy, 1, random)}};
  for (const Grouping grouping : {Grouping::edges, Grouping::greedy, Grouping::stars})
    all.push_back({graph, random_weights(graph, grouping, 1, random)});
  for (auto& [network, weighting] : all)
    std::tie(weighting.gamma, weighting.theta) = std::pair(1.5, 0.8);
  return all;
}

/// The loop of `solve`, one iteration at a time.
struct Reference {
  Reference(const Swarm& swarm, const Weighting& weighting, const Losses& losses = {})
      : problem(swarm.problem()),
        data(problem_data(problem, Metric::scalar)),
        bound(bind(data, weighting)),
        instance(black_box_instance(data.holdings, data.black_box, 0)),
        whadmm({bound.sharing, bound.penalties, *weighting.gamma, *weighting.theta, losses},
               *instance, context) {}

  Vector next() {
    whadmm.iterate();
    if (adaptation) adaptation(whadmm, ++iterations);
    return whadmm.x();
  }

  Context context;
  Problem problem;
  ProblemData data;
  BoundWeights bound;
  std::shared_ptr<const Instance> instance;
  Whadmm whadmm;
  Adaptation adaptation;
  int iterations = 0;
};

double apart(ConstSpan a, ConstSpan b) {
  Vector difference(a.begin(), a.end());
  add_scaled(-1, b, difference.data());
  return largest_entry(difference);
}

}  // namespace

TEST_CASE("agents that wait have the iterates of solve, in any order and across solves",
          "[agent]") {
  constexpr int iterations = 24;
  Random random(1);
  for (const auto& [network, weighting] : agent_cases()) {
    Swarm swarm(network, weighting);
    Reference reference(swarm, weighting);
    std::vector<Vector> expected(iterations);
    for (Vector& x : expected) x = reference.next();
    double worst = 0;
    swarm.wait_for_all(random, [&](int node) {
      Agent& agent = swarm.agents[node];
      const auto own = [&](const Vector& x) { return ConstSpan(x).subspan(2 * node, 2); };
      worst = std::max(worst, apart(own(swarm.x), own(expected[agent.iteration() - 1])));
      if (agent.iteration() % 5 == 0) agent.restart();
      if (random.below(4) == 0) agent = Agent::load(agent.save());
      return agent.iteration() < iterations;
    });
    CHECK(worst < 1e-12);
    for (const Agent& agent : swarm.agents)
      CHECK(std::pair(agent.iteration(), agent.solve()) ==
            std::pair<std::int64_t, std::int64_t>(iterations, 4));
  }
}

TEST_CASE("a message that is lost or late has the effect that `loss` models", "[agent]") {
  Random random(2);
  const bool adapts = GENERATE(false, true);
  for (auto [network, weighting] : agent_cases()) {
    if (adapts) weighting.gamma = 40;
    const Groups& groups = weighting.groups;
    const Losses losses(LossRates(0.3), groups, Random(5));
    Swarm swarm(network, weighting, {.adapt = adapts});
    Reference reference(swarm, weighting, losses);
    if (adapts) reference.adaptation = self_tuning({Metric::scalar, diameter_bound(groups)});
    std::vector<Delivery> deliveries;
    const auto delay = [&](const Parcel& parcel) {
      if (agent::read_header(parcel.bytes).content == agent::Content::call) return 0;
      const int channel = static_cast<int>(agent::read_header(parcel.bytes).channel);
      const int k = channel / 2;
      const int j = reference.bound.sharing.group_of[k];
      const bool is_pair = centre_of(groups, j) == Groups::no_center;
      const bool comes = is_pair ? deliveries[2 * groups.offsets[j] + 1 - k] == Delivery::complete
                         : channel % 2 == 0 ? deliveries[k] != Delivery::unheard
                                            : deliveries[k] != Delivery::unanswered;
      return comes ? 0 : random.below(2) == 0 ? Swarm::lost : 1 + random.below(3);
    };
    for (int iteration = 0; iteration < 40; ++iteration) {
      losses.draw(iteration, deliveries);
      swarm.round(delay);
      REQUIRE(apart(swarm.x, reference.next()) < 1e-12);
    }
    CHECK((reference.whadmm.penalty_changes() > 0) == adapts);
  }
}

TEST_CASE("agents that disconnect have the iterates of `without`", "[agent]") {
  for (auto [network, weighting] : agent_cases()) {
    const Routes spare = spare_links(weighting.groups);
    if (spare.size() == 0) continue;
    Swarm swarm(network, weighting);
    const auto [a, b] = spare.links[0];
    swarm.agents[a].disconnect(std::to_string(b));
    swarm.agents[b].disconnect(std::to_string(a));
    weighting.weights = spare.after_failure(0, weighting.weights);
    Reference reference(swarm, weighting);
    for (int iteration = 0; iteration < 20; ++iteration) {
      swarm.round();
      REQUIRE(apart(swarm.x, reference.next()) < 1e-12);
    }
  }
}
