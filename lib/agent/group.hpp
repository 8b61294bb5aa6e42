// One of an agent's groups: its own incidence, and the members that it talks to.
#pragma once

#include "admm/penalty_tuner.hpp"
#include "admm/update.hpp"
#include "message.hpp"

namespace edgetune::detail::agent {

/// weight * metric. The metric is nothing for the identity, else a diagonal or a whole matrix.
struct Weight {
  double weight = 1;
  Vector metric{};
};

/// True for a symmetric and positive definite one of that size. It overwrites `room`, which must
/// be as long as a metric that is a matrix.
bool is_penalty(const Weight& penalty, int size, Span room);

enum class Role : std::uint8_t { pair, centre, member };

/// What a member's values bring of its penalty. `all` is one number, a diagonal or a matrix.
enum class Sends : std::uint8_t { nothing, weight, all };

enum class Arrival : std::uint8_t { awaited, given_up, heard };

struct Peer {
  std::string name;
  std::uint32_t incoming = 0;  ///< The channel of its messages,
  std::uint32_t outgoing = 0;  ///< and of ours.
  Weight weight{};             ///< In the mean, where this agent takes that.
  Vector held{};               ///< The last numbers that it sent in time.
  Arrival arrival = Arrival::awaited;
  std::int64_t heard_at = -1;
  Evidence evidence{};
  std::vector<std::byte> early{};  ///< A message whose turn has not come.

  std::vector<std::byte> letter{};  ///< Room for ours.
};

class Group {
 public:
  int size() const { return count(places); }
  bool awaits_any() const { return awaited_ > 0; }

  /// Sizes what a fresh group lacks, and makes all the room that iterations need.
  void prepare();
  void begin_iteration();
  /// Takes the result of the local step.
  void reflect_in(ConstSpan x) { reflect(x, places, a, message_); }

  /// Refuses what no peer of this group could have sent.
  void check(const Peer& peer, const Header& header, Bytes message);
  /// Takes a checked message of this iteration, unless it comes twice, or after the answer.
  void take(Peer& peer, const Header& header, Bytes message);
  void give_up();
  /// A centre gives up, and takes the mean.
  void close();

  /// Completes the header, and fills the peer's letter.
  void write_letter(Peer& peer, Header& header);

  /// Ends the iteration, and returns the largest mismatch with the last `mean_x` that it knows.
  double update(ConstSpan x, double theta);
  /// For a group with a tuner, after `update`.
  void observe(std::int64_t age);
  bool undo_drift();
  bool retune(const TuningRule& rule, std::int64_t age, double of_node);
  /// linear -= R^T P a
  void add_linear_term(Span linear);

  Role role = Role::pair;
  std::vector<int> places;  ///< Of its variables, among the agent's.
  Weight penalty;
  /// All members have the same metric, which so drops out of the mean.
  bool shares_metric = false;
  Sends sends = Sends::nothing;
  std::vector<Peer> peers;

  Vector a;
  Vector mean;    ///< Of the messages.
  Vector mean_x;  ///< Of the members' x, which lies midway between that and z.
  Vector agreed;  ///< z, which with a gives the multiplier y = P (z - a).
  bool is_closed = false;
  bool has_fresh_mean = false;  ///< The centre, which may be this agent, has heard enough members.
  std::optional<PenaltyTuner> tuner;

 private:
  void average();
  void factor_total();
  ConstSpan own_metric() const { return shares_metric ? ConstSpan() : penalty.metric; }
  bool has_heard_enough() const;
  bool takes_penalties() const { return sends != Sends::nothing && role != Role::member; }
  /// The numbers that a message of that size should have for its penalty.
  std::size_t penalty_size(const Peer& peer, Bytes message) const;
  void read_penalty(const Peer& peer, Bytes message);

  int awaited_ = 0;
  Vector total_;  ///< The sum of the weights: its diagonal, or the Cholesky factor of all of it.
  bool is_factored_ = false;
  Vector message_;
  Vector step_;
  Vector room_;
  Weight offered_;
};

}  // namespace edgetune::detail::agent
