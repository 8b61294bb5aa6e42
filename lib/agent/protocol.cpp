// Every message names its solve and its iteration. One of this iteration is taken, one of the next
// is kept, and a late one is dropped. One from further ahead makes the agent jump to just that
// iteration: were it to jump past it, agents could chase each other without end.
//
// A peer that is one iteration behind is always late. Once it has been silent for a while, it is
// urged to give up its iteration, which brings its deadlines into step with ours. If its caller
// ignores `ready`, it is urged to jump. Both are done only as an iteration begins, so that its
// message can still be in time.
#include "node.hpp"

namespace edgetune::detail::agent {
namespace {

constexpr int silence_to_hurry = 3;
constexpr int silence_to_jump = 8;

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
  if (!std::ranges::all_of(values, [](double value) { return std::abs(value) < largest_number; }))
    reject("x holds a NaN, a number that is not finite, or one that would overflow");
  std::ranges::copy(values, x.begin());
  has_sent = true;
  catch_up();
  outbox_.clear();
  for (Group& group : groups) {
    group.reflect_in(x);
    post_group(group);
    if (group.role == Role::centre && !group.is_closed) call_members(group);
  }
  return outbox_;
}

Messages Node::receive(Bytes message) {
  const Header header = read_header(message);
  const Address* const sender = sender_of(header);
  if (sender == nullptr) return {};
  Group& group = *sender->group;
  Peer& peer = *sender->peer;
  group.check(peer, header, message);
  if (header.solve < solve) return {};

  outbox_.clear();
  if (header.solve == solve) {
    if (header.iteration <= iteration && header.evidence.is_proof())
      peer.evidence = joint(peer.evidence, header.evidence);  // Unlike numbers, it does not age.
    if (is_done() && !has_sent && !header.is_done) linger(peer, header);
    if (header.iteration < iteration) return outbox_;
    if (const std::int64_t youngest = header.iteration - header.age;
        header.age < oldest && youngest > born && youngest <= iteration)
      be_born_in(youngest);
  }
  if (header.solve == solve && header.iteration == iteration) {
    group.take(peer, header, message);
    if (has_sent && group.role == Role::centre && !group.is_closed) post_group(group);
    return outbox_;
  }
  if (is_newer(header, peer.early)) peer.early.assign(message.begin(), message.end());
  // Before `send` the user may yet begin the next solve, so catching up waits for that call.
  return has_sent && urge_of(header) != Urge::none ? send(x) : outbox_;
}

/// A peer that names a later iteration has been disturbed since, so the solve goes on.
void Node::linger(Peer& peer, const Header& header) {
  if (header.evidence.iteration > vote.own.iteration) {
    vote.own = {header.evidence.iteration, 0};
  } else if (header.iteration != iteration - 1) {  // That one may only have come twice.
    Header notice = header_for(peer, vote.own);
    notice.iteration = std::max(iteration, header.iteration);
    post_header(peer, notice, Content::notice);
  }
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
  if (has_sent && rule) tune();
  count_votes();
  has_sent = false;
  begin_iteration(iteration + 1);
  take_early_messages();
}

/// The residual leaves out the states of single incidences. Around a cycle they can swing for ever
/// at a theta near 1, in ways that cancel at every node, and so never move an x.
void Node::update() {
  for (int c = 0; c < dimension(); ++c) pull_step_[c] = std::exchange(linear[c], 0);
  double largest = 0;
  for (int c = 0; c < dimension(); ++c)
    largest = std::max(largest, std::abs(x[c] - std::exchange(last_x[c], x[c])));
  const double own_step = largest;
  for (Group& group : groups) largest = std::max(largest, group.update(x, theta));
  add_linear_terms();
  // A constraint can hold x still, while the point that it is pulled to moves on.
  add_scaled(-1, linear, pull_step_.data());
  if (rule) note_balance(own_step);
  divide_by_factor(factor_, pull_step_);
  for (const double step : pull_step_)
    largest = std::isnan(step) ? infinity : std::max(largest, std::abs(step) / (2 * theta));
  has_been_loud = has_been_loud || largest > 30 * abs_tol;
  // Where nothing was heard nothing moves, which is no sign of agreement.
  const auto was_heard = [](const Address& from) { return from.peer->arrival == Arrival::heard; };
  const bool is_deaf = !addresses_.empty() && std::ranges::none_of(addresses_, was_heard);
  residual = is_deaf ? std::max(residual, largest) : largest;
}

void Node::count_votes() {
  Evidence around = addresses_.empty() ? Evidence{vote.own.iteration, Evidence::everywhere}
                                       : addresses_[0].peer->evidence;
  std::int64_t heard_since = iteration;
  for (const Address& from : addresses_) {
    around = joint(around, from.peer->evidence);
    heard_since = std::min(heard_since, from.peer->heard_at);
  }
  vote.count(iteration, has_sent && residual < abs_tol && trusts_residual(), around, heard_since);
}

void Node::begin_iteration(std::int64_t number) {
  iteration = std::min(number, last_iteration);
  for (Group& group : groups) group.begin_iteration();
}

/// The user's call may come after the peers have drawn the agent into the solve that it means.
void Node::restart(const std::map<std::string, std::string>& sources) {
  if (solve == std::numeric_limits<std::uint32_t>::max())
    reject("the agent has counted all the solves that a message can name");
  if (!sources.empty()) shift(sources);
  has_sent = false;
  be_born_in(iteration);
  if (std::exchange(was_drawn_in, false) && !is_done()) return vote.begin_again(iteration);
  begin_solve(solve + 1);
}

void Node::begin_solve(std::uint32_t number) {
  solve = number;
  first_iteration = iteration;
  be_born_in(iteration);
  residual = infinity;
  vote.begin_again(iteration);
  for (const Address& from : addresses_) from.peer->evidence = {};
  begin_iteration(iteration);
}

Urge Node::urge_of(const Header& early) const {
  if (early.iteration != iteration + 1) return Urge::jump;
  return early.solve == solve ? early.urge : Urge::none;
}

/// A solve's first messages hurry too, since none of that solve came before them.
Urge Node::urge_for(const Peer& peer) const {
  const std::int64_t silence = iteration - 1 - peer.heard_at;
  if (silence >= silence_to_jump) return Urge::jump;
  const bool is_first = solve > 0 && iteration == first_iteration;
  return silence >= silence_to_hurry || is_first ? Urge::hurry : Urge::none;
}

void Node::catch_up() {
  const auto for_each_early = [&](const auto& visit) {
    for (const Address& from : addresses_) {
      if (!from.peer->early.empty()) visit(read_header(from.peer->early));
    }
  };
  std::int64_t furthest = iteration;
  for_each_early([&](const Header& header) {
    if (urge_of(header) == Urge::jump) furthest = std::max(furthest, header.iteration);
  });
  if (furthest > iteration) {
    begin_iteration(furthest);
    vote.quiet_since = furthest;
  }
  for_each_early([&](const Header& header) {
    if (header.solve <= solve || header.iteration > iteration) return;
    begin_solve(header.solve);
    was_drawn_in = true;
  });
  take_early_messages();
  for_each_early([&](const Header& header) {
    if (urge_of(header) == Urge::hurry) std::ranges::for_each(groups, &Group::give_up);
  });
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
  return {.is_done = is_done(),
          .design = design_of(peer),
          .channel = peer.outgoing,
          .solve = solve,
          .iteration = iteration,
          .evidence = evidence,
          .age = static_cast<int>(std::min<std::int64_t>(iteration - born, oldest))};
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

void Node::post_letter(Group& group, Peer& peer, const Evidence& evidence) {
  Header header = header_for(peer, evidence);
  if (group.role != Role::centre) header.urge = urge_for(peer);
  group.write_letter(peer, header);
  post(peer);
}

/// A centre has nothing else to send as an iteration begins.
void Node::call_members(Group& group) {
  for (Peer& peer : group.peers) {
    if (peer.arrival != Arrival::awaited || urge_for(peer) == Urge::none) continue;
    Header call = header_for(peer, vote.own);
    call.urge = urge_for(peer);
    post_header(peer, call, Content::call);
  }
}

void Node::post_header(Peer& peer, Header header, Content content) {
  header.content = content;
  write_message(header, {}, peer.letter);
  post(peer);
}

}  // namespace edgetune::detail::agent
