// An agent's groups as a whole: who sends on which channel, and the links that come and go.
#include "node.hpp"

namespace edgetune::detail::agent {
namespace {

/// A design numbers its channels from 0. The others are named after their two ends.
constexpr std::uint32_t named = 0x8000'0000;

std::uint32_t channel_between(std::string_view sender, std::string_view recipient) {
  return named | Hash().text(sender).text(recipient).low_half();
}

}  // namespace

void Node::set_options(const AgentOptions& options) {
  const int most = has_matrix() ? largest_matrix : largest_dimension;
  const int least = variables.empty() && holds_all ? 1 : 0;
  if (options.dimension < least || options.dimension > most) {
    reject("dimension must lie between 1 and " + std::to_string(most) + ", not " +
           std::to_string(options.dimension));
  }
  if (!(options.abs_tol >= 0 && options.abs_tol < infinity))
    reject("abs_tol must be finite and 0 or more");
  if (options.abs_tol > 0 && !options.diameter)
    reject("abs_tol needs a `diameter`, to know when the word has come from every node");
  const int diameter = options.diameter.value_or(1);
  if (diameter < 1 || (diameter > largest_diameter && options.abs_tol > 0)) {
    reject("diameter must lie between 1 and " + std::to_string(largest_diameter) + ", not " +
           std::to_string(diameter));
  }
  x = last_x = Vector(options.dimension);
  abs_tol = options.abs_tol;
  vote.diameter = std::min(diameter, largest_diameter);
}

void Node::prepare() {
  addresses_.clear();
  for (Group& group : groups) {
    group.prepare();
    group.reflect_in(x);
    for (Peer& peer : group.peers) addresses_.push_back({peer.incoming, &group, &peer});
  }
  std::ranges::sort(addresses_, {}, &Address::channel);
  outbox_.clear();
  outbox_.reserve(addresses_.size());
  pair_design_ = Hash().word(dimension()).word(has_matrix() ? 1 : 0).low_half();
  const Vector before = penalty;
  penalty.resize(has_matrix() ? x.size() * x.size() : x.size());
  factor_.resize(penalty.size());
  sum_penalties();
  if (penalty != before) ++penalty_revision;
  linear.assign(x.size(), 0);
  pull_step_.resize(x.size());
  gradient_.resize(rule ? x.size() : 0);
  stiffness.last_gradient.resize(gradient_.size());
  add_linear_terms();
}

void Node::sum_penalties() {
  const std::size_t stride = has_matrix() ? x.size() : 0;
  std::ranges::fill(penalty, 0);
  for (const Group& group : groups) {
    add_penalty(group.penalty.metric, group.penalty.weight, group.size(), group.places, stride,
                penalty.data());
  }
  // A variable may have lost all its groups, and then nothing pulls it.
  std::ranges::copy(penalty, factor_.begin());
  for (int c = 0; c < dimension(); ++c) {
    if (double& entry = factor_[c * (stride + 1)]; entry == 0) entry = 1;
  }
  if (count(factor_) > dimension()) cholesky(square_view(Span(factor_), dimension()));
}

void Node::add_linear_terms() {
  for (Group& group : groups) group.add_linear_term(linear);
}

std::uint32_t Node::design_of(const Peer& peer) const {
  return (peer.incoming & named) != 0 ? pair_design_ : design;
}

const Node::Address* Node::address_of(std::uint32_t channel) const {
  const auto found = std::ranges::lower_bound(addresses_, channel, {}, &Address::channel);
  return found != addresses_.end() && found->channel == channel ? &*found : nullptr;
}

const Node::Address* Node::sender_of(const Header& header) const {
  if (header.design != ((header.channel & named) != 0 ? pair_design_ : design))
    reject("the message is from another design, or from an agent of another dimension or metric");
  const Address* const sender = address_of(header.channel);
  if (sender == nullptr && std::ranges::count(closed_channels, header.channel) == 0)
    reject("the message is from an unknown peer, or is not for " + quoted(name));
  return sender;
}

void Node::add_pair(std::string_view peer, const Weight& own) {
  if (peer == name) reject(quoted(name) + " cannot be its own peer");
  const std::uint32_t incoming = channel_between(peer, name);
  for (const Group& group : groups) {
    if (group.role != Role::pair || group.peers[0].incoming != incoming) continue;
    const std::string& other = group.peers[0].name;
    reject(other == peer ? quoted(peer) + " is listed twice"
                         : quoted(peer) + " and " + quoted(other) + " hash alike: rename one");
  }
  std::erase(closed_channels, incoming);
  Group& pair = groups.emplace_back();
  pair.places = indices(dimension());
  pair.penalty = own;
  pair.sends = Sends::all;
  if (rule) pair.tuner.emplace(*rule, own.weight, own.metric, dimension());
  pair.peers = {{std::string(peer), incoming, channel_between(name, peer), own}};
  pair.a = pair.mean_x = pair.agreed = x;
}

Weight Node::mean_penalty() const {
  const double share = 1.0 / std::max(1, count(groups));
  Weight mean = shape == Metric::scalar ? Weight{share * penalty[0]} : Weight{share, penalty};
  Vector room(penalty.size());
  if (is_penalty(mean, dimension(), room)) return mean;
  return plain_penalty();
}

Weight Node::plain_penalty() const {
  Weight plain{rho, Vector(shape == Metric::scalar ? 0 : x.size() * (has_matrix() ? x.size() : 1))};
  if (!plain.metric.empty())
    add_penalty({}, 1, dimension(), AllPlaces(), has_matrix() ? x.size() : 0, plain.metric.data());
  return plain;
}

Messages Node::connect(std::string_view peer) {
  const auto is_to_peer = [&](const Address& link) { return link.peer->name == peer; };
  if (std::ranges::any_of(addresses_, is_to_peer)) return {};
  if (!holds_all) reject("a new link needs all nodes to hold the same variables, and these do not");
  add_pair(std::string(peer), mean_penalty());
  prepare();
  vote.begin_again(iteration + 1);
  be_born_in(iteration);
  if (has_sent) post_group(groups.back());
  return outbox_;
}

/// A centre that has lost all its members keeps its own incidence, as it does in `solve`.
Messages Node::disconnect(std::string_view peer) {
  const std::string gone(peer);  // The view may be of a name that is about to go.
  const std::size_t closed = closed_channels.size();
  for (const Address& link : addresses_) {
    if (link.peer->name == gone) closed_channels.push_back(link.channel);
  }
  if (closed_channels.size() == closed) return {};
  for (Group& group : groups)
    std::erase_if(group.peers, [&](const Peer& other) { return other.name == gone; });
  std::erase_if(
      groups, [](const Group& group) { return group.peers.empty() && group.role != Role::centre; });
  prepare();
  vote.begin_again(iteration + 1);
  be_born_in(iteration);
  for (Group& group : groups) {
    if (has_sent && group.role == Role::centre && !group.is_closed) post_group(group);
  }
  return outbox_;
}

}  // namespace edgetune::detail::agent
