// An agent as bytes. One list of fields serves both directions, and docs/agent-formats.md has the
// encoding. A checksum catches accidents, and what passes it is still checked in full.
#include <set>

#include "node.hpp"

namespace edgetune::detail::agent {
namespace {

constexpr std::string_view magic = "edgetune-agent\r\n";
constexpr std::uint32_t state_version = 1;
constexpr std::size_t checksum_size = sizeof(std::uint64_t);

template <class Value, class Type>
concept Is = std::same_as<std::remove_const_t<Value>, Type>;

void fields(auto& archive, Is<Weight> auto& weight) {
  archive(weight.weight, weight.metric);
}

void fields(auto& archive, Is<Evidence> auto& evidence) {
  archive(evidence.iteration, evidence.reach);
}

void fields(auto& archive, Is<TuningRule> auto& rule) {
  archive(rule.shape, rule.design_crossing);
}

void fields(auto& archive, Is<PenaltyTuner::Trend> auto& trend) {
  archive(trend.count, trend.ages, trend.log_steps);
}

void fields(auto& archive, Is<PenaltyTuner> auto& tuner) {
  archive(tuner.first_diagonal, tuner.has_changed, tuner.has_last, tuner.last_agreed,
          tuner.last_stretch, tuner.u, tuner.v, tuner.u_size, tuner.v_size, tuner.lopsided_steps,
          tuner.drift, tuner.is_drift_due, tuner.recent, tuner.longer, tuner.allowance);
}

void fields(auto& archive, Is<Peer> auto& peer) {
  archive(peer.name, peer.incoming, peer.outgoing, peer.weight, peer.held, peer.arrival,
          peer.heard_at, peer.evidence, peer.early);
}

void fields(auto& archive, Is<Group> auto& group) {
  archive(group.role, group.places, group.penalty, group.shares_metric, group.sends, group.peers,
          group.a, group.mean, group.mean_x, group.agreed, group.is_closed, group.has_fresh_mean,
          group.tuner);
}

void fields(auto& archive, Is<Node> auto& node) {
  archive(node.name, node.variables, node.labels, node.design, node.shape, node.holds_all, node.rho,
          node.theta, node.abs_tol, node.rule, node.groups, node.closed_channels);
  archive(node.solve, node.was_drawn_in, node.first_iteration, node.iteration, node.born,
          node.has_sent, node.x, node.last_x, node.residual, node.has_been_loud, node.shaken_at,
          node.vote.diameter, node.vote.quiet_since, node.vote.own);
  archive(node.stiffness.last_gradient, node.stiffness.has_last, node.stiffness.gradient_path,
          node.stiffness.path);
}

template <class Value>
concept Optional = requires(Value value) {
  value.has_value();
};

template <class Value>
concept Scalar = std::is_arithmetic_v<Value> || std::is_enum_v<Value>;

void require(bool holds, const char* what) {
  if (!holds) reject(std::string("the saved state is damaged: ") + what);
}

class Writer {
 public:
  void operator()(const auto&... values) { (write(values), ...); }

  std::vector<std::byte> bytes;

 private:
  template <class Value>
  void write(const Value& value) {
    if constexpr (Scalar<Value>) {
      bytes.resize(bytes.size() + sizeof(value));
      put(&bytes[bytes.size() - sizeof(value)], value);
    } else if constexpr (std::ranges::range<Value>) {
      write(static_cast<std::uint32_t>(value.size()));
      for (const auto& item : value) write(item);
    } else if constexpr (Optional<Value>) {
      write(value.has_value());
      if (value) write(*value);
    } else {
      fields(*this, value);
    }
  }
};

class Reader {
 public:
  explicit Reader(Bytes bytes) : rest(bytes) {}
  void operator()(auto&... values) { (read(values), ...); }

  Bytes rest;

 private:
  template <class Value>
  void read(Value& value) {
    if constexpr (Scalar<Value>) {
      require(rest.size() >= sizeof(value), "it ends too soon");
      require(!std::same_as<Value, bool> || rest[0] <= std::byte{1}, "a flag is not 0 or 1");
      value = get<Value>(rest.data());
      rest = rest.subspan(sizeof(value));
    } else if constexpr (std::ranges::range<Value>) {
      std::uint32_t size = 0;
      read(size);
      // The list grows as it is read, so that a false length claims no memory.
      for (value.clear(); value.size() < size; read(value.back())) value.push_back({});
    } else if constexpr (Optional<Value>) {
      bool is_there = false;
      read(is_there);
      if (is_there) read(value.emplace());
    } else {
      fields(*this, value);
    }
  }
};

bool are_numbers(const Vector& values, int size) {
  return count(values) == size &&
         std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

bool is_iteration(std::int64_t number) {
  return std::abs(static_cast<double>(number)) < 1.5 * static_cast<double>(last_iteration);
}

bool is_evidence(const Evidence& evidence) {
  return is_iteration(evidence.iteration) && evidence.reach >= 0 &&
         evidence.reach <= Evidence::everywhere;
}

void check(const PenaltyTuner& tuner, const Group& group) {
  const int size = group.size();
  const int sums = tuner.u.empty() ? 0 : count(group.penalty.metric);
  require(are_numbers(tuner.first_diagonal, size) && are_numbers(tuner.last_agreed, size) &&
              are_numbers(tuner.last_stretch, size) && are_numbers(tuner.u, sums) &&
              are_numbers(tuner.v, sums) && (sums <= size || size <= largest_tuned_matrix) &&
              tuner.allowance >= 0 && tuner.lopsided_steps >= 0 &&
              tuner.lopsided_steps <= turn_length,
          "what a penalty has learnt is missing, or not finite");
}

void check(const Group& group, const Node& node) {
  const int size = group.size();
  const std::set<int> places(group.places.begin(), group.places.end());
  require(size > 0 && count(places) == size && *places.begin() >= 0 &&
              *places.rbegin() < node.dimension(),
          "a group has variables that the agent lacks");
  require(group.role == Role::centre ||
              (group.role <= Role::member && group.peers.size() == 1 && !group.is_closed),
          "a group has the wrong members for its kind");
  require(are_numbers(group.a, size) && are_numbers(group.mean, size) &&
              are_numbers(group.mean_x, size) && are_numbers(group.agreed, size),
          "a group's numbers are missing, or not finite");
  const auto is_sound = [&](const Weight& penalty) {
    Vector room(penalty.metric.size());
    return is_penalty(penalty, size, room) && (node.has_matrix() || count(room) <= size);
  };
  require(
      is_sound(group.penalty) && group.sends <= (group.shares_metric ? Sends::weight : Sends::all),
      "a penalty is not valid");
  require(group.tuner.has_value() == node.rule.has_value(),
          "only some of its penalties tune themselves");
  if (group.tuner) check(*group.tuner, group);
  for (const Peer& peer : group.peers) {
    require(is_sound(peer.weight) && (!group.shares_metric || peer.weight.metric.empty()),
            "a peer's penalty is not valid");
    require(are_numbers(peer.held, size) && peer.arrival <= Arrival::heard &&
                is_iteration(peer.heard_at) && peer.heard_at >= -1 && is_evidence(peer.evidence),
            "what it has from a peer is out of range");
  }
}

void check(const Node& node) {
  const int size = node.dimension();
  require(node.shape >= Metric::scalar && node.shape <= Metric::member && is_positive(node.rho) &&
              node.theta > 0 && node.theta < 1 && node.abs_tol >= 0 && node.vote.diameter >= 1 &&
              node.vote.diameter <= largest_diameter,
          "an option is out of range");
  require(are_numbers(node.x, size) && are_numbers(node.last_x, size) && node.residual >= 0 &&
              (node.variables.empty() || count(node.variables) == size) &&
              (size > 0 || !node.holds_all) && (size <= largest_matrix || !node.has_matrix()),
          "its variables are missing, or not finite");
  require(node.iteration >= 0 && node.iteration <= last_iteration && is_iteration(node.shaken_at) &&
              node.born >= 0 && node.born <= node.iteration &&
              is_iteration(node.vote.quiet_since) && is_evidence(node.vote.own),
          "an iteration is out of range");
  std::set<std::uint32_t> channels;
  for (const Group& group : node.groups) {
    check(group, node);
    for (const Peer& peer : group.peers)
      require(channels.insert(peer.incoming).second, "two peers have one channel");
  }
}

void check_early_messages(Node& node) {
  try {
    for (Group& group : node.groups) {
      for (const Peer& peer : group.peers) {
        if (!peer.early.empty()) group.check(peer, read_header(peer.early), peer.early);
      }
    }
  } catch (const InputError& error) {
    require(false, error.what());
  }
}

}  // namespace

std::vector<std::byte> saved_state(const Node& node) {
  Writer writer;
  for (const char letter : magic) writer(letter);
  writer(state_version, node);
  writer(Hash().bytes(writer.bytes).value());
  return std::move(writer.bytes);
}

std::unique_ptr<Node> loaded_state(Bytes saved) {
  const Bytes expected = std::as_bytes(std::span(magic));
  if (!std::ranges::equal(saved.first(std::min(saved.size(), magic.size())), expected))
    reject("this is not an agent's saved state, or its beginning is damaged");
  require(saved.size() >= magic.size() + sizeof(state_version) + checksum_size, "it is cut short");
  const Bytes guarded = saved.first(saved.size() - checksum_size);
  require(Hash().bytes(guarded).value() == get<std::uint64_t>(&saved[guarded.size()]),
          "its checksum does not match, so it was changed or cut short");
  Reader reader(guarded.subspan(magic.size()));
  std::uint32_t version = 0;
  reader(version);
  if (version != state_version) {
    reject("the saved state is of version " + std::to_string(version) +
           ", which needs a newer edgetune");
  }
  auto node = std::make_unique<Node>();
  reader(*node);
  require(reader.rest.empty(), "it goes on past its end");
  check(*node);
  node->prepare();
  check_early_messages(*node);
  return node;
}

}  // namespace edgetune::detail::agent
