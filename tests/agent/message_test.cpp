#include "agent/message.hpp"

#include "helpers/fixtures.hpp"

using namespace edgetune;
using namespace edgetune::tests;

TEST_CASE("a message has the bytes that the manual gives, and no flipped bit passes", "[agent]") {
  const agent::Header header{
      agent::Content::mean, true, agent::Urge::none, 0x04030201, 0x08070605, 9, 300, {298, 7}, 0};
  std::vector<std::byte> message;
  agent::write_message(header, {Vector{1, -2.5}}, message);
  CHECK(fmt::format("{:02x}", fmt::join(message, "")) ==
        "01050700"
        "01020304"
        "05060708"
        "09000000"
        "2c01000000000000"
        "feffffff"
        "82646d20"
        "000000000000f03f"
        "00000000000004c0");
  CHECK(agent::read_header(message).evidence.iteration == 298);
  CHECK_NOTHROW(agent::check_numbers(message, 2));
  for (std::size_t bit = 0; bit < 8 * message.size(); ++bit) {
    auto flipped = message;
    flipped[bit / 8] ^= std::byte{1} << bit % 8;
    CHECK_THROWS_AS(agent::check_numbers(flipped, 2), InputError);
  }
}

TEST_CASE("bad bytes are refused with their cause, and change nothing", "[agent]") {
  const auto first_from = [](Agent agent) {
    const auto bytes = agent.send(Vector(agent.dimension(), 1))[0].bytes;
    return std::vector(bytes.begin(), bytes.end());
  };
  const Network path = Network::from_edges(3, {{0, 1}, {1, 2}});
  Weighting weights = uniform(path);
  weights.gamma = weights.theta = 0.5;
  Agent agent = make_agent(path, weights, "0");
  agent.send(Vector{2});
  const auto before = agent.save();
  const auto good = first_from(make_agent(path, weights, "1"));
  const auto refused = [&](std::span<const std::byte> bytes, const char* cause) {
    CHECK_THROWS_WITH(agent.receive(bytes), mentions(cause));
    CHECK(agent.save() == before);
  };
  for (std::size_t size = 0; size < good.size(); ++size) refused({good.data(), size}, "cut short");
  refused(first_from(make_agent(path, weights, "2")), "unknown peer");
  refused(first_from(Agent::from_peers("stranger", {"0"})), "unknown peer");
  refused(first_from(make_agent(path, weights, "1", {.dimension = 2})), "another dimension");
  weights.weights.back() = 2;
  refused(first_from(make_agent(path, weights, "1")), "another design");
  auto changed = good;
  agent::put(&changed[agent::header_size], not_a_number);
  refused(changed, "NaN");
  agent::put(&changed[agent::header_size], 7.0);
  refused(changed, "damaged");
  CHECK_THROWS_WITH(agent.send(Vector{infinity}), mentions("not finite"));
  CHECK(agent.save() == before);
  agent.receive(good);
  CHECK(agent.ready());

  for (std::size_t at = 0; at < before.size(); ++at) {
    auto damaged = before;
    damaged[at] ^= std::byte{4};
    CHECK_THROWS_WITH(Agent::load(damaged), mentions("damaged"));
    CHECK_THROWS_WITH(Agent::load({before.data(), at}), mentions("damaged"));
  }
}
