#include "agent_parsers.hpp"

#include "agent/node.hpp"

namespace edgetune::tests {
namespace {

using detail::Vector;
using namespace detail::agent;

std::vector<std::byte> bytes_of(std::string_view text) {
  const auto bytes = std::as_bytes(std::span(text));
  return {bytes.begin(), bytes.end()};
}

std::string text_of(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// Node "a" is the centre of b and c, a member of b's group, and has a pair with d. Its mirror
/// image has the other side of each.
Agent busy_agent(Metric shape, bool is_mirrored) {
  Agent agent = Agent::from_peers(is_mirrored ? "d" : "a", {is_mirrored ? "a" : "d"},
                                  {.dimension = 2, .abs_tol = 1, .diameter = 2, .metric = shape});
  Node& node = Node::of(agent);
  const auto add = [&](Role role, std::vector<Peer> peers) {
    Group& group = node.groups.emplace_back();
    group.role = role;
    group.places = {1, 0};
    group.penalty = node.plain_penalty();
    group.peers = std::move(peers);
    for (Peer& peer : group.peers) peer.weight = group.penalty;
    group.sends = shape == Metric::diagonal ? Sends::weight : Sends::all;
    group.tuner.emplace(*node.rule, group.penalty.weight, group.penalty.metric, 2);
  };
  if (is_mirrored) {
    add(Role::member, {{"a", 1, 0}});
    add(Role::centre, {{"a", 4, 5}});
  } else {
    add(Role::centre, {{"b", 0, 1}, {"c", 2, 3}});
    add(Role::member, {{"b", 5, 4}});
  }
  node.prepare();
  return agent;
}

void go_on(Agent& agent) {
  try {
    for (int iteration = 0; iteration < 2; ++iteration) {
      for (int turn = 0; turn < 3; ++turn) {
        agent.send(Vector(agent.dimension(), turn));
        agent.answer();
        agent.advance();
      }
      const std::vector<std::string> peers = agent.peers();
      if (!peers.empty()) agent.disconnect(peers[0]);
      agent.restart({{"0", "0"}});
      agent.connect("new");
    }
  } catch (const InputError&) {
  } catch (const NumericalError&) {
  }
}

void try_message(Bytes bytes, Metric shape, bool has_sent) {
  Agent agent = busy_agent(shape, false);
  if (has_sent) agent.send(Vector{1, 2});
  const auto before = agent.save();
  try {
    agent.receive(bytes);
  } catch (const InputError&) {
    if (agent.save() != before) throw std::logic_error("a refused message changed the agent");
  }
  go_on(agent);
}

void try_state(Bytes bytes) {
  try {
    Agent agent = Agent::load(bytes);
    if (!std::ranges::equal(agent.save(), bytes))
      throw std::logic_error("a state came back changed");
    go_on(agent);
  } catch (const InputError&) {
  }
}

constexpr std::array shapes{Metric::scalar, Metric::diagonal, Metric::matrix};

}  // namespace

void exercise_message(std::string_view text) {
  std::vector<std::byte> bytes = bytes_of(text);
  try_message(bytes, Metric::scalar, true);
  if (bytes.size() < header_size) return;
  std::byte* const checksum = &bytes[header_size - sizeof(std::uint32_t)];
  put<std::uint32_t>(checksum, 0);
  put(checksum, Hash().bytes(bytes).low_half());
  for (const Metric shape : shapes) {
    for (const bool has_sent : {false, true}) try_message(bytes, shape, has_sent);
  }
}

void exercise_saved_state(std::string_view text) {
  std::vector<std::byte> bytes = bytes_of(text);
  try_state(bytes);
  if (bytes.size() < sizeof(std::uint64_t)) return;
  const std::size_t guarded = bytes.size() - sizeof(std::uint64_t);
  put(&bytes[guarded], Hash().bytes({bytes.data(), guarded}).value());
  try_state(bytes);
}

std::vector<std::string> sample_messages() {
  std::vector<std::string> all;
  for (const Metric shape : shapes) {
    Agent agent = busy_agent(shape, false);
    Agent mirror = busy_agent(shape, true);
    for (int iteration = 0; iteration < 3; ++iteration) {
      for (const Message& sent : mirror.send(Vector{3, 4})) all.push_back(text_of(sent.bytes));
      for (const Message& sent : agent.send(Vector{1, 2})) {
        if (iteration == 0)
          for (const Message& reply : mirror.receive(sent.bytes))
            all.push_back(text_of(reply.bytes));
      }
      for (const Message& notice : mirror.answer()) all.push_back(text_of(notice.bytes));
      mirror.advance();
    }
  }
  return all;
}

std::vector<std::string> sample_states() {
  std::vector<std::string> all;
  for (const Metric shape : shapes) {
    Agent agent = busy_agent(shape, false);
    Agent mirror = busy_agent(shape, true);
    all.push_back(text_of(agent.save()));
    agent.send(Vector{1, 2});
    mirror.advance();
    for (const Message& early : mirror.send(Vector{3, 4})) agent.receive(early.bytes);
    all.push_back(text_of(agent.save()));
  }
  return all;
}

}  // namespace edgetune::tests
