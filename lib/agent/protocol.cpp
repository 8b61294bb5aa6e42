// Every message names its solve and its iteration. One of this iteration is taken, one of the next
// is kept, and a late one is dropped. One from further ahead makes the agent jump to just that
// iteration: were it to jump past it, agents could chase each other without end.
#include "node.hpp"

namespace edgetune::detail::agent {
namespace {

/// A peer that has been silent for longer may be running one iteration behind, and so always late.
constexpr int patience = 3;

bool is_newer(const Header& header, Bytes kept) {
  if (kept.empty()) return true;
  const Header other = read_header(kept);
  return std::pair(header.solve, header.iteration) > std::pair(other.solve, other.iteration);
}

}  // namespace

Messages Node::send(ConstSpan values) {
  if (count(values) != dimension()) {
    reject("x has " + std::to_string(values.size()) + " values, but the agent has " +
           std::to_string(dimension()) + " variables");
  }
  if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); }))
    reject("x holds a NaN, or another number that is not finite");
  std::ranges::copy(values, x.begin());
  has_sent = true;
  catch_up();
  outbox_.clear();
  for (Group& group : groups) {
    group.reflect_in(x);
    post_group(group);
  }
  return outbox_;
}

Messages Node::receive(Bytes message) {
  const Header header = read_header(message);
  const Address* const sender = sender_of(header);
  if (sender == nullptr) return {};
  Group& group = *sender->group;
  Peer& peer = *sender->peer;
  group.check(header, message);
  if (header.solve < solve) return {};

  outbox_.clear();
  if (header.solve == solve && header.iteration <= iteration && header.evidence.is_proof())
    peer.evidence = joint(peer.evidence, header.evidence);  // Unlike numbers, it does not age.
  if (header.solve == solve && header.iteration < iteration) return {};
  if (header.solve == solve && is_done && !has_sent && !header.is_done) {
    Header notice = header_for(peer, vote.own);
    notice.content = Content::notice;
    notice.iteration = header.iteration;
    write_message(notice, {}, peer.letter);
    post(peer);
  }
  if (header.solve == solve && header.iteration == iteration) {
    group.take(peer, header, message);
    if (has_sent && group.role == Role::centre && !group.is_closed) post_group(group);
    return outbox_;
  }
  if (is_newer(header, peer.early)) peer.early.assign(message.begin(), message.end());
  // Before `send` the user may yet begin the next solve, so catching up waits for that call.
  return has_sent && !is_merely_early(header) ? send(x) : outbox_;
}

Messages Node::answer() {
  outbox_.clear();
  for (Group& group : groups) {
    if (has_sent && group.role == Role::centre && !group.is_closed) post_answers(group);
  }
  return outbox_;
}

bool Node::ready() const {
  return has_sent && std::ranges::none_of(groups, &Group::awaits_any);
}

void Node::advance() {
  if (has_sent) update();
  count_votes();
  has_sent = false;
  begin_iteration(iteration + 1);
  take_early_messages();
}

void Node::update() {
  std::ranges::fill(linear, 0);
  double largest = 0;
  for (int c = 0; c < dimension(); ++c)
    largest = std::max(largest, std::abs(x[c] - std::exchange(last_x[c], x[c])));
  for (Group& group : groups) largest = std::max(largest, group.update(x, theta));
  // Where nothing was heard nothing moves, which is no sign of agreement.
  const auto was_heard = [](const Address& from) { return from.peer->arrival == Arrival::heard; };
  const bool is_deaf = !addresses_.empty() && std::ranges::none_of(addresses_, was_heard);
  residual = is_deaf ? std::max(residual, largest) : largest;
  add_linear_terms();
}

void Node::count_votes() {
  Evidence around = addresses_.empty() ? Evidence{vote.own.iteration, Evidence::everywhere}
                                       : addresses_[0].peer->evidence;
  std::int64_t heard_since = iteration;
  for (const Address& from : addresses_) {
    around = joint(around, from.peer->evidence);
    heard_since = std::min(heard_since, from.peer->heard_at);
  }
  vote.count(iteration, has_sent && residual < abs_tol, around, heard_since);
  is_done = is_done || vote.own.is_proof();
}

void Node::begin_iteration(std::int64_t number) {
  iteration = std::min(number, last_iteration);
  for (Group& group : groups) group.begin_iteration();
}

void Node::begin_solve(std::uint32_t number) {
  solve = number;
  is_done = false;
  residual = infinity;
  vote.begin_again(iteration);
  for (const Address& from : addresses_) from.peer->evidence = {};
  begin_iteration(iteration);
}

bool Node::is_merely_early(const Header& header) const {
  return header.iteration == iteration + 1 && header.content == Content::values &&
         !header.is_calling;
}

void Node::catch_up() {
  const auto for_each_early = [&](const auto& visit) {
    for (const Address& from : addresses_) {
      if (!from.peer->early.empty()) visit(read_header(from.peer->early));
    }
  };
  std::int64_t furthest = iteration;
  for_each_early([&](const Header& header) {
    if (!is_merely_early(header)) furthest = std::max(furthest, header.iteration);
  });
  if (furthest > iteration) {
    begin_iteration(furthest);
    vote.quiet_since = furthest;
  }
  for_each_early([&](const Header& header) {
    if (header.solve > solve && header.iteration <= iteration) begin_solve(header.solve);
  });
  take_early_messages();
}

void Node::take_early_messages() {
  for (const auto& [channel, group, peer] : addresses_) {
    if (peer->early.empty()) continue;
    const Header header = read_header(peer->early);
    if (header.solve > solve || (header.solve == solve && header.iteration > iteration)) continue;
    if (header.solve == solve && header.iteration == iteration)
      group->take(*peer, header, peer->early);
    peer->early.clear();
  }
}

Header Node::header_for(const Peer& peer, const Evidence& evidence) const {
  return {.is_done = is_done,
          .is_calling = iteration - peer.heard_at > patience + 1,
          .design = design_of(peer),
          .channel = peer.outgoing,
          .solve = solve,
          .iteration = iteration,
          .evidence = evidence};
}

void Node::post_group(Group& group) {
  if (group.role != Role::centre) {
    post_letter(group, group.peers[0], vote.own);
  } else if (!group.awaits_any()) {
    post_answers(group);
  }
}

void Node::post_answers(Group& group) {
  group.close();
  Evidence all = vote.own;
  for (const Peer& peer : group.peers) all = joint(all, peer.evidence);
  for (Peer& peer : group.peers) post_letter(group, peer, all);
}

void Node::post_letter(const Group& group, Peer& peer, const Evidence& evidence) {
  Header header = header_for(peer, evidence);
  group.write_letter(peer, header);
  post(peer);
}

}  // namespace edgetune::detail::agent
