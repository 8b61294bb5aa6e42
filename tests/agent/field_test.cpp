#include "helpers/swarm.hpp"

using namespace edgetune;
using namespace edgetune::tests;

namespace {

Weighting ready_to_run(const Network& network, Grouping grouping) {
  Weighting weighting = uniform(network, grouping);
  weighting.gamma = 3;
  weighting.theta = 0.85;
  return weighting;
}

Swarm::Delay losing(double share, Random& random) {
  return [share, &random](const Parcel&) {
    return random.uniform() > share ? 0 : random.below(2) == 0 ? Swarm::lost : 1 + random.below(3);
  };
}

void run_rounds(Swarm& swarm, int rounds, const Swarm::Delay& delay) {
  for (int round = 0; round < rounds; ++round) swarm.round(delay);
}

}  // namespace

TEST_CASE("the rest converge after a node leaves, and after a new one joins", "[agent]") {
  const Network network = ring(10, 2);
  Random random(1);
  for (const Grouping grouping : {Grouping::edges, Grouping::stars}) {
    Swarm swarm(network, ready_to_run(network, grouping));
    run_rounds(swarm, 10, losing(0.1, random));
    swarm.is_present[4] = false;
    for (Agent& agent : swarm.agents) agent.disconnect("4");
    run_rounds(swarm, 200, losing(0.1, random));
    CHECK(swarm.error() < 1e-8);

    swarm.is_present[4] = true;
    swarm.agents[4] =
        Agent::from_peers("4", {"0", "7"}, {.dimension = 2, .metric = Metric::diagonal});
    CHECK(swarm.error() > 1e-3);
    const double before = swarm.agents[0].penalty()[0];
    for (const int node : {0, 7}) swarm.agents[node].connect("4");
    CHECK(swarm.agents[0].penalty()[0] == near(before + 3));
    run_rounds(swarm, 300, losing(0.1, random));
    CHECK(swarm.error() < 1e-8);
  }
}

TEST_CASE("an agent rejoins afresh, or from a state of any age", "[agent]") {
  const Network network = ring(9, 1);
  Random random(2);
  for (const Grouping grouping : {Grouping::edges, Grouping::greedy, Grouping::stars}) {
    for (const int node : {0, 1, 5}) {
      for (const int age : {0, 1, 2, 12}) {
        Swarm swarm(network, ready_to_run(network, grouping), {.abs_tol = 1e-9});
        run_rounds(swarm, 12 - age, losing(0, random));
        const auto saved = swarm.agents[node].save();
        for (Agent& agent : swarm.agents) {
          if (age > 1) agent.restart();
        }
        run_rounds(swarm, age, losing(0, random));
        swarm.agents[node] = Agent::load(saved);
        run_rounds(swarm, 150, losing(0, random));
        CHECK(swarm.error() < 1e-8);
        CHECK(swarm.done() == 9);
        CHECK(swarm.agents[node].iteration() == 162);
      }
    }
  }
}

TEST_CASE("one agent's restart draws the others into the next solve", "[agent]") {
  const Network network = ring(9, 1);
  Swarm swarm(network, ready_to_run(network, Grouping::greedy), {.abs_tol = 1e-9});
  for (int solve = 0; solve < 3; ++solve) {
    for (int round = 0; round < 300 && swarm.done() < 9; ++round) swarm.round();
    CHECK(swarm.error() < 1e-7);
    for (const Agent& agent : swarm.agents) CHECK((agent.done() && agent.solve() == solve));
    swarm.b[2 * solve] += 5;
    swarm.agents[solve].restart();
  }
}

TEST_CASE("without loss all are done in one iteration, soon after all are quiet", "[agent]") {
  Random random(3);
  for (int trial = 0; trial < 12; ++trial) {
    const Network network = random_network(20, trial, random);
    const Design made =
        design(network, {.grouping = trial % 2 == 0 ? Grouping::edges : Grouping::greedy,
                         .effort = Effort::low,
                         .no_baselines = true});
    Swarm swarm(network, made.weighting(), {.abs_tol = 1e-5});
    std::int64_t last_loud = 0;
    swarm.wait_for_all(random, [&](int node) {
      const Agent& agent = swarm.agents[node];
      if (agent.residual() >= 1e-5) last_loud = std::max(last_loud, agent.iteration());
      return !agent.done();
    });
    REQUIRE(swarm.done() == 20);
    CHECK(swarm.error() < 1e-4);
    for (const Agent& agent : swarm.agents) CHECK(agent.iteration() == swarm.agents[0].iteration());
    CHECK(swarm.agents[0].iteration() <= last_loud + 2 * made.diameter);
  }
}

TEST_CASE("under loss none is done early, and those that only answer see the others out",
          "[agent]") {
  Random random(4);
  for (int trial = 0; trial < 12; ++trial) {
    const Network network = random_network(40, trial, random);
    Swarm swarm(network, ready_to_run(network, trial % 2 == 0 ? Grouping::edges : Grouping::greedy),
                {.abs_tol = 1e-5});
    bool were_all_quiet = false;
    for (int round = 0; round < 5000 && swarm.done() < 40; ++round) {
      swarm.round(losing(0.3, random));
      REQUIRE((were_all_quiet || swarm.done() == 0));
      were_all_quiet =
          were_all_quiet ||
          std::ranges::max_element(swarm.agents, {}, &Agent::residual)->residual() < 1e-5;
      for (int node = 0; node < 40; ++node) swarm.only_answers[node] = swarm.agents[node].done();
    }
    CHECK(swarm.done() == 40);
    CHECK(swarm.error() < 1e-3);
  }
}

TEST_CASE("silence is not agreement", "[agent]") {
  const Network network = ring(8, 1);
  for (const Grouping grouping : {Grouping::edges, Grouping::greedy}) {
    for (const int rounds_before : {0, 3}) {
      Swarm swarm(network, ready_to_run(network, grouping), {.abs_tol = 1e-3});
      for (int round = 0; round < 200; ++round) {
        swarm.round([&](const Parcel& parcel) {
          return round >= rounds_before && (parcel.from == 2 || parcel.to == 2) ? Swarm::lost : 0;
        });
      }
      CHECK(swarm.done() == 0);
      CHECK(swarm.agents[2].residual() > 1e-3);
    }
  }
}
