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

TEST_CASE("a change just before the end, or after it, wakes those that are done", "[agent]") {
  const Network network = ring(8, 1);
  const Weighting weights = ready_to_run(network, Grouping::edges);
  const auto run_and_linger = [](Swarm& swarm, int rounds) {
    for (int round = 0; round < rounds; ++round) {
      swarm.round();
      for (int node = 0; node < 8; ++node) swarm.only_answers[node] = swarm.agents[node].done();
    }
  };
  const AgentOptions options{.dimension = 2, .abs_tol = 1e-7, .diameter = 7};
  Swarm undisturbed(network, weights, options);
  run_and_linger(undisturbed, 300);
  const int end = static_cast<int>(undisturbed.agents[0].iteration());
  for (int rounds = end - 4; rounds < end + 3; ++rounds) {
    for (const bool leaves : {false, true}) {
      Swarm swarm(network, weights, options);
      run_and_linger(swarm, rounds);
      swarm.agents[3] = make_agent(network, weights, "3", options);
      swarm.only_answers[3] = false;
      swarm.is_present[3] = !leaves;
      for (const int peer : {2, 4}) {
        if (leaves) swarm.agents[peer].disconnect("3");
      }
      run_and_linger(swarm, 400);
      CHECK(swarm.done() == (leaves ? 7 : 8));
      CHECK(swarm.error() < 1e-5);
    }
  }
}

TEST_CASE("agents that wait may each restart at any time", "[agent]") {
  Random random(5);
  for (int trial = 0; trial < 40; ++trial) {
    const Network network = random_network(8, trial % 3, random);
    const Grouping grouping =
        std::array{Grouping::edges, Grouping::greedy, Grouping::stars}[trial / 3 % 3];
    Swarm swarm(network, ready_to_run(network, grouping), {.abs_tol = 1e-7});
    std::vector<bool> is_due(8);
    swarm.wait_for_all(random, [&](int node) {
      Agent& agent = swarm.agents[node];
      if (node == 0 && agent.iteration() == 6) is_due.assign(trial % 2 == 0 ? 8 : 1, true);
      if (node < count(is_due) && is_due[node]) {
        is_due[node] = false;
        swarm.b[2 * node] += 1;
        agent.restart();
      }
      return !agent.done();
    });
    CHECK(swarm.done() == 8);
    CHECK(swarm.error() < 1e-5);
    for (const Agent& agent : swarm.agents) CHECK(agent.solve() == 1);
  }
}

TEST_CASE("agents with deadlines and no common clock fall into step", "[agent]") {
  constexpr int deadline = 20;
  Random random(6);
  for (int trial = 0; trial < 18; ++trial) {
    const Network network = random_network(25, 6, random);
    const Grouping grouping =
        std::array{Grouping::edges, Grouping::greedy, Grouping::stars}[trial % 3];
    Swarm swarm(network, ready_to_run(network, grouping), {.abs_tol = 1e-6});
    std::vector<int> began(25);
    for (int& tick : began) tick = random.below(3 * deadline);
    for (int tick = 0; tick < 600 * deadline && swarm.done() < 25; ++tick) {
      for (const Parcel& parcel : std::exchange(swarm.mail, {})) {
        if (random.uniform() > 0.1)
          swarm.post(parcel.to, swarm.agents[parcel.to].receive(parcel.bytes));
      }
      for (int node = 0; node < 25; ++node) {
        Agent& agent = swarm.agents[node];
        if (tick == began[node]) swarm.step(node);
        if (tick == began[node] + deadline / 2) swarm.post(node, agent.answer());
        if (!agent.ready() && tick != began[node] + deadline) continue;
        agent.advance();
        began[node] = tick + 1;
      }
    }
    CHECK(swarm.done() == 25);
    CHECK(swarm.error() < 1e-4);
  }
}

TEST_CASE("a matched tree is done, though its idle links swing for ever", "[agent]") {
  Random random(8);
  const Network network = random_network(30, 12, random);
  const Design tree = design(network, {.grouping = Grouping::edges, .curvature = {1, 1}});
  REQUIRE(tree.theta > 0.9999);
  REQUIRE(tree.idle_links > 0);
  Swarm swarm(network, tree.weighting(), {.abs_tol = 1e-6});
  swarm.q.assign(30, 1);
  for (int round = 0; round < 10 * tree.diameter && swarm.done() == 0; ++round) swarm.round();
  CHECK(swarm.done() == 30);
  CHECK(swarm.error() < 1e-6);
}

TEST_CASE("agents that a bound holds still are not done while their pull moves", "[agent]") {
  const Network pair = Network::from_edges(2, {{0, 1}});
  Weighting weights = ready_to_run(pair, Grouping::edges);
  weights.theta = 0.05;
  Swarm swarm(pair, weights, {.abs_tol = 1e-6});
  swarm.b.assign(4, -500);
  for (int round = 0; round < 300; ++round) swarm.round();
  for (Agent& agent : swarm.agents) agent.restart();
  swarm.b.assign(4, 1);
  swarm.least = 0;
  for (int round = 0; round < 2000 && swarm.done() == 0; ++round) swarm.round();
  CHECK(swarm.done() == 2);
  CHECK(swarm.error() < 1e-4);
}
