// One node's side of WHADMM, for your own solver. An agent opens no socket, starts no thread and
// reads no clock: you carry its messages, which are bytes. docs/agents.md has the whole story.
//
//     while (!agent.done()) {
//       post(agent.send(my_solver(agent.penalty(), agent.linear())));
//       while (!agent.ready()) post(agent.receive(next_message()));
//       agent.advance();
//     }
//
// Those calls allocate nothing. A call that throws InputError has changed nothing.
#pragma once

#include <edgetune/error.hpp>
#include <edgetune/metric.hpp>

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace edgetune {

namespace detail::agent {
struct Node;
}

struct AgentOptions {
  int dimension = 1;  ///< The number of variables, where no design names them.
  /// An agent is quiet while its residual is below this, in your units. At 0 it is never done.
  double abs_tol = 0;
  /// No two nodes are more links apart than this, also after the failures that you expect. An
  /// agent from a design takes the design's own where that is larger.
  std::optional<int> diameter{};
  /// The shape in which penalties tune themselves. Else it is as in SolveOptions, and `scalar`
  /// for `from_peers`. A group of over 48 variables tunes no matrix.
  std::optional<Metric> metric{};
  double rho = 1;       ///< For `from_peers`: the first penalty,
  double theta = 0.85;  ///< and the relaxation.
  bool adapt =
      false;  ///< For a design: its penalties tune themselves, as those of `from_peers` always do.
};

/// Both views last until the next call that changes the agent.
struct Message {
  std::string_view peer;
  std::span<const std::byte> bytes;
};

using Messages = std::span<const Message>;

class EDGETUNE_API Agent {
 public:
  /// Needs no design: it has a pair for each peer, whose penalties tune themselves. That peer must
  /// name this node too.
  static Agent from_peers(std::string_view node, const std::vector<std::string>& peers,
                          const AgentOptions& options = {});
  /// From what `save` or `edgetune split` wrote.
  static Agent load(std::span<const std::byte> saved);

  explicit Agent(std::unique_ptr<detail::agent::Node> node);
  Agent(Agent&& other) noexcept;
  Agent& operator=(Agent&& other) noexcept;
  ~Agent();

  const std::string& node() const;
  /// The nodes that it exchanges messages with.
  std::vector<std::string> peers() const;
  int dimension() const;
  /// The names of its shared variables, in the order of x. Empty where the design names none.
  std::span<const std::string> variables() const;

  /// The local step is argmin f(x) + x^T penalty x / 2 + linear^T x. `penalty` is a diagonal, or
  /// where `has_matrix` the whole matrix.
  std::span<const double> penalty() const;
  std::span<const double> linear() const;
  bool has_matrix() const;
  /// Changes whenever `penalty` does, so that you know when to factor again.
  std::int64_t penalty_revision() const;

  /// Takes the result of the local step. A second call in one iteration sends it again.
  Messages send(std::span<const double> x);
  /// A centre's replies come out of the call that completes its group.
  Messages receive(std::span<const std::byte> message);
  /// Everything for this iteration has come.
  bool ready() const;
  /// A centre stops waiting for its members, and replies.
  Messages answer();
  /// Ends the iteration. What has not come is lost.
  void advance();

  /// The largest mismatch or step of its own variables, in your units.
  double residual() const;
  /// True once it knows that every agent was quiet in one iteration of this solve. It turns false
  /// again when a link changes, or a peer has been disturbed since.
  bool done() const;
  /// Both count from 0, and jump when the agent catches up. Iterations run on across solves.
  std::int64_t iteration() const;
  std::int64_t solve() const;

  /// A link has come, or has gone for good. Both ends must say so. After `send`, either call may
  /// have more to deliver.
  Messages connect(std::string_view peer);
  Messages disconnect(std::string_view peer);
  /// Begins the next solve from the present state. Each variable that `shift` lists starts from the
  /// last value of the other. Variables without names go by their index, such as "0".
  void restart(const std::map<std::string, std::string>& shift = {});

  /// Its whole state, which any machine can load.
  std::vector<std::byte> save() const;

 private:
  friend struct detail::agent::Node;
  std::unique_ptr<detail::agent::Node> node_;
};

}  // namespace edgetune
