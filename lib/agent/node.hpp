// What an Agent is. protocol.cpp takes it through an iteration, links.cpp changes its groups,
// tuning.cpp its penalties, shift.cpp moves its state between variables, and saved_state.cpp turns
// it into bytes.
#pragma once

#include <edgetune/agent.hpp>

#include "group.hpp"
#include "stiffness.hpp"

namespace edgetune::detail::agent {

/// A whole matrix of more variables would take gigabytes.
inline constexpr int largest_matrix = 10'000;
/// The product of two such numbers is still finite.
inline constexpr double largest_number = 1e150;
inline constexpr int largest_dimension = 100'000'000;

struct Node {
  static Node& of(Agent& agent) { return *agent.node_; }

  int dimension() const { return count(x); }
  bool is_done() const { return vote.own.is_proof(); }
  bool has_matrix() const { return shape >= Metric::matrix; }

  /// Takes the dimension, the tolerance and the diameter, or refuses them.
  void set_options(const AgentOptions& options);
  /// Derives all that is not saved, and makes all the room that iterations need.
  void prepare();

  Messages send(ConstSpan values);
  Messages receive(Bytes message);
  Messages answer();
  bool ready() const;
  void advance();
  void restart(const std::map<std::string, std::string>& sources);

  /// rho, in the shape of this agent's penalties.
  Weight plain_penalty() const;
  /// Adds a pair that needs no design. `prepare` must follow.
  void add_pair(std::string_view peer, const Weight& own);
  Messages connect(std::string_view peer);
  Messages disconnect(std::string_view peer);

  std::string name;
  std::vector<std::string> variables;
  std::string labels;  ///< What a front calls the nodes, in a form of its own.
  std::uint32_t design = 0;
  Metric shape = Metric::scalar;
  bool holds_all = true;  ///< All nodes have the same variables, so any two can form a pair.
  double rho = 1;         ///< The penalty of a new pair, where no other is left to go by.
  double theta = 0.5;
  double abs_tol = 0;
  std::optional<TuningRule> rule;  ///< Where the penalties tune themselves.
  std::vector<Group> groups;
  std::vector<std::uint32_t> closed_channels;  ///< Messages may still be on their way on these.

  std::uint32_t solve = 0;
  bool was_drawn_in = false;         ///< By a peer, and not by `restart`.
  std::int64_t first_iteration = 0;  ///< Of this solve.
  std::int64_t iteration = 0;
  std::int64_t born =
      0;  ///< The iteration of the latest restart or change of a link that it knows of.
  bool has_sent = false;
  Vector x;
  Vector last_x;
  double residual = infinity;
  std::int64_t shaken_at = 0;  ///< When it was `born`, or last changed a penalty by much.
  bool has_been_loud = false;  ///< Since then, its residual has been far above `abs_tol`.
  Stiffness stiffness;
  Vote vote;

  Vector penalty;
  std::int64_t penalty_revision = 0;
  Vector linear;

 private:
  struct Address {
    std::uint32_t channel;
    Group* group;
    Peer* peer;
  };

  const Address* address_of(std::uint32_t channel) const;
  /// Null for a peer that was disconnected.
  const Address* sender_of(const Header& header) const;
  std::uint32_t design_of(const Peer& peer) const;
  void linger(Peer& peer, const Header& header);
  Urge urge_of(const Header& early) const;
  Urge urge_for(const Peer& peer) const;
  void shift(const std::map<std::string, std::string>& table);
  void begin_solve(std::uint32_t number);
  void catch_up();
  void begin_iteration(std::int64_t number);
  void take_early_messages();
  void update();
  void count_votes();
  void tune();
  void note_balance(double step);
  bool trusts_residual() const;
  /// Frees the penalties to move again.
  void be_born_in(std::int64_t number);

  Header header_for(const Peer& peer, const Evidence& evidence) const;
  void post(const Peer& peer) { outbox_.push_back({peer.name, peer.letter}); }
  void post_letter(Group& group, Peer& peer, const Evidence& evidence);
  void post_header(Peer& peer, Header header, Content content);
  void call_members(Group& group);
  void post_group(Group& group);
  void post_answers(Group& group);

  void sum_penalties();
  /// `linear` must be zero.
  void add_linear_terms();
  Weight mean_penalty() const;

  std::uint32_t pair_design_ = 0;
  Vector factor_;  ///< Of `penalty`.
  Vector pull_step_;
  Vector gradient_;
  bool is_balanced_ = false;        ///< In the last update.
  bool is_held_back_ = false;       ///< Then, only its penalty kept a force from moving it.
  std::vector<Address> addresses_;  ///< Sorted by channel.
  std::vector<Message> outbox_;
};

std::vector<std::byte> saved_state(const Node& node);
std::unique_ptr<Node> loaded_state(Bytes saved);

}  // namespace edgetune::detail::agent
