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
  const std::size_t metric_room = std::max(places.size(), penalty.metric.size());
  const std::size_t longest = message_size(size() + (sends_penalties ? 1 + metric_room : 0));
  std::size_t total_size = role == Role::member || shares_metric ? places.size() : metric_room;
  for (Peer& peer : peers) {
    peer.held.resize(size());
    if (sends_penalties) peer.weight.metric.reserve(metric_room);
    peer.early.reserve(longest);
    peer.letter.reserve(longest);
    total_size = std::max(total_size, peer.weight.metric.size());
  }
  total_.resize(total_size);
  room_.resize(sends_penalties ? metric_room : places.size());
  if (sends_penalties) offered_.metric.reserve(metric_room);
  awaited_ = static_cast<int>(std::ranges::count(peers, Arrival::awaited, &Peer::arrival));
  is_factored_ = false;
}

void Group::begin_iteration() {
  for (Peer& peer : peers) peer.arrival = Arrival::awaited;
  awaited_ = count(peers);
  is_closed = false;
}

void Group::check(const Header& header, Bytes message) {
  if (header.content >= Content::notice) return check_numbers(message, 0);
  if ((header.content == Content::mean) != (role == Role::member))
    reject("the message is damaged: that peer sends none of its kind");
  if (!sends_penalties || role == Role::member) return check_numbers(message, size());
  check_numbers(message, size() + 1 + metric_size(message));
  read_penalty(message, offered_);
  if (!is_penalty(offered_, size(), room_))
    reject("the message holds a penalty that is not positive definite");
}

std::size_t Group::metric_size(Bytes message) const {
  if (count(penalty.metric) > size()) return penalty.metric.size();
  return message.size() > message_size(size() + 1) ? size() : 0;
}

void Group::read_penalty(Bytes message, Weight& into) const {
  read_numbers(message, size(), {&into.weight, 1});
  into.metric.resize(metric_size(message));
  read_numbers(message, size() + 1, into.metric);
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
  if (!sends_penalties || role == Role::member) return;
  read_penalty(message, offered_);
  if (offered_.weight == peer.weight.weight && offered_.metric == peer.weight.metric) return;
  std::swap(offered_, peer.weight);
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
  average();
}

void Group::write_letter(Peer& peer, Header& header) const {
  if (role == Role::centre) {
    const bool was_heard = peer.arrival == Arrival::heard;
    header.content = was_heard ? Content::mean : Content::notice;
    write_message(header, {was_heard ? ConstSpan(mean) : ConstSpan()}, peer.letter);
  } else if (sends_penalties) {
    write_message(header, {message_, {&penalty.weight, 1}, penalty.metric}, peer.letter);
  } else {
    write_message(header, {message_}, peer.letter);
  }
}

double Group::update(ConstSpan x, double theta) {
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
