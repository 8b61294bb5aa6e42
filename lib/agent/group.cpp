#include "group.hpp"

namespace edgetune::detail::agent {

bool is_penalty(const Weight& penalty, int size, Span room) {
  const auto& [weight, metric] = penalty;
  const auto is_usable = [weight = weight](double entry) { return is_positive(weight * entry); };
  if (!is_positive(weight)) return false;
  if (metric.empty() || count(metric) == size) return std::ranges::all_of(metric, is_usable);
  if (std::ssize(metric) != std::int64_t{size} * size) return false;
  std::ranges::transform(metric, room.begin(), [weight = weight](double x) { return weight * x; });
  return !find_asymmetry(square_view(room, size)) && cholesky(square_view(room, size));
}

void Group::prepare() {
  for (Vector* entries : {&a, &mean, &agreed, &mean_x, &message_, &step_}) entries->resize(size());
  // A peer's penalty may be a diagonal where ours is a number.
  std::size_t metric_room = std::max(places.size(), penalty.metric.size());
  for (const Peer& peer : peers) metric_room = std::max(metric_room, peer.weight.metric.size());
  const std::size_t longest = message_size(size() + (sends == Sends::all ? metric_room : 1));
  for (Peer& peer : peers) {
    peer.held.resize(size());
    if (takes_penalties()) peer.weight.metric.reserve(shares_metric ? 0 : metric_room);
    peer.early.reserve(longest);
    peer.letter.reserve(longest);
  }
  total_.resize(role == Role::member || shares_metric ? places.size() : metric_room);
  room_.resize(sends == Sends::nothing || shares_metric ? places.size() : metric_room);
  if (takes_penalties()) offered_.metric.reserve(room_.size());
  if (tuner) tuner->make_room();
  awaited_ = static_cast<int>(std::ranges::count(peers, Arrival::awaited, &Peer::arrival));
  is_factored_ = false;
}

void Group::begin_iteration() {
  for (Peer& peer : peers) peer.arrival = Arrival::awaited;
  awaited_ = count(peers);
  is_closed = false;
}

void Group::check(const Peer& peer, const Header& header, Bytes message) {
  if (header.content >= Content::notice) return check_numbers(message, 0);
  if ((header.content == Content::mean) != (role == Role::member))
    reject("the message is damaged: that peer sends none of its kind");
  if (!takes_penalties()) return check_numbers(message, size());
  check_numbers(message, size() + penalty_size(peer, message));
  read_penalty(peer, message);
  if (!is_penalty(offered_, size(), room_))
    reject("the message holds a penalty that is not positive definite");
}

std::size_t Group::penalty_size(const Peer& peer, Bytes message) const {
  if (sends == Sends::weight) return 1;
  if (count(peer.weight.metric) > size()) return peer.weight.metric.size();
  return message.size() > message_size(size() + 1) ? size() : 1;
}

void Group::read_penalty(const Peer& peer, Bytes message) {
  const std::size_t numbers = penalty_size(peer, message);
  offered_.weight = 1;
  if (sends == Sends::weight) {
    offered_.metric = peer.weight.metric;
  } else {
    offered_.metric.resize(numbers == 1 ? 0 : numbers);
  }
  read_numbers(message, size(), numbers == 1 ? Span(&offered_.weight, 1) : offered_.metric);
}

void Group::take(Peer& peer, const Header& header, Bytes message) {
  if (peer.arrival == Arrival::heard || is_closed || header.content == Content::call) return;
  if (peer.arrival == Arrival::awaited) --awaited_;
  peer.evidence = header.evidence;
  peer.arrival = header.content == Content::notice ? Arrival::given_up : Arrival::heard;
  if (peer.arrival != Arrival::heard) return;
  peer.heard_at = header.iteration;
  read_numbers(message, 0, step_);
  hold(Delivery::complete, step_, peer.held);
  has_fresh_mean = header.has_fresh_mean;
  if (!takes_penalties()) return;
  read_penalty(peer, message);
  if (offered_.weight == peer.weight.weight && offered_.metric == peer.weight.metric) return;
  peer.weight = offered_;
  is_factored_ = false;
}

void Group::give_up() {
  for (Peer& peer : peers) {
    if (peer.arrival == Arrival::awaited) peer.arrival = Arrival::given_up;
  }
  awaited_ = 0;
}

void Group::close() {
  give_up();
  is_closed = true;
  has_fresh_mean = has_heard_enough();
  average();
}

void Group::write_letter(Peer& peer, Header& header) {
  if (role == Role::centre) {
    const bool was_heard = peer.arrival == Arrival::heard;
    header.has_fresh_mean = has_fresh_mean;
    header.content = was_heard ? Content::mean : Content::notice;
    write_message(header, {was_heard ? ConstSpan(mean) : ConstSpan()}, peer.letter);
  } else if (sends == Sends::nothing) {
    write_message(header, {message_}, peer.letter);
  } else if (sends == Sends::weight || penalty.metric.empty()) {
    write_message(header, {message_, {&penalty.weight, 1}}, peer.letter);
  } else {
    const Span whole = Span(room_).first(penalty.metric.size());
    apply_matrix({}, penalty.weight, penalty.metric, whole.data());
    write_message(header, {message_, whole}, peer.letter);
  }
}

bool Group::has_heard_enough() const {
  const auto heard = std::ranges::count(peers, Arrival::heard, &Peer::arrival);
  return is_fresh(count(peers) - static_cast<int>(heard), count(peers) + 1);
}

void Group::observe(std::int64_t age) {
  tuner->observe({penalty.weight, penalty.metric, agreed, a},
                 has_heard_enough() && (role != Role::member || has_fresh_mean), age);
}

bool Group::undo_drift() {
  if (!tuner->undo_drift({penalty.weight, penalty.metric, agreed, a})) return false;
  is_factored_ = false;
  return true;
}

bool Group::retune(const TuningRule& rule, std::int64_t age, double of_node) {
  if (!tuner->retune(rule, {penalty.weight, penalty.metric, agreed, a}, age, of_node)) return false;
  is_factored_ = false;
  return true;
}

double Group::update(ConstSpan x, double theta) {
  if (tuner) theta = tuner->relaxation(theta);
  const bool has_mean = role == Role::centre || peers[0].arrival == Arrival::heard;
  if (has_mean && role == Role::member) {
    std::ranges::copy(peers[0].held, mean.begin());
  } else if (has_mean && !is_closed) {
    average();
  }
  step_to_mean(mean, AllPlaces(), x, places, step_);
  relax(has_mean ? Delivery::complete : Delivery::unanswered, theta, step_, a);
  double mismatch = 0;
  for (int e = 0; e < size(); ++e) {
    if (has_mean) {
      mean_x[e] = (mean[e] + agreed[e]) / 2;
      agreed[e] = next_agreed(agreed[e], mean[e], theta);
    }
    mismatch = std::max(mismatch, std::abs(mean_x[e] - x[places[e]]));
  }
  return mismatch;
}

void Group::add_linear_term(Span linear) {
  add_weighted(penalty.metric, -penalty.weight, a, places, room_.data(), linear.data());
}

void Group::average() {
  if (!is_factored_) factor_total();
  apply_matrix(own_metric(), penalty.weight, message_, mean.data());
  for (const Peer& peer : peers) {
    add_weighted(peer.weight.metric, peer.weight.weight, peer.held, AllPlaces(), room_.data(),
                 mean.data());
  }
  divide_by_factor(total_, mean);
}

void Group::factor_total() {
  const bool is_whole = count(total_) > size();
  const auto add = [&](ConstSpan metric, double weight) {
    add_penalty(metric, weight, size(), AllPlaces(), is_whole ? size() : 0, total_.data());
  };
  std::ranges::fill(total_, 0);
  add(own_metric(), penalty.weight);
  for (const Peer& peer : peers) add(peer.weight.metric, peer.weight.weight);
  if (is_whole && !cholesky(square_view(Span(total_), size())))
    throw NumericalError("the sum of a group's penalties is singular to rounding");
  is_factored_ = true;
}

}  // namespace edgetune::detail::agent
