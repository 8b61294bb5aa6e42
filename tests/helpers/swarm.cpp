#include "helpers/swarm.hpp"

namespace edgetune::tests {

Swarm::Swarm(const Network& network, const Weighting& weighting, AgentOptions options)
    : x(dimension * network.node_count()),
      is_present(network.node_count(), true),
      only_answers(network.node_count()) {
  Random random(7);
  options.dimension = dimension;
  for (int node = 0; node < network.node_count(); ++node) {
    agents.push_back(make_agent(network, weighting, std::to_string(node), options));
    q.push_back(random.uniform(1, 5));
    for (int c = 0; c < dimension; ++c) b.push_back(3 + random.normal());
  }
}

double Swarm::error() const {
  double largest = 0;
  for (int c = 0; c < dimension; ++c) {
    double pull = 0;
    double total = 0;
    for (int node = 0; node < count(q); ++node) {
      pull += is_present[node] ? q[node] * b[dimension * node + c] : 0;
      total += is_present[node] ? q[node] : 0;
    }
    for (int node = 0; node < count(q); ++node) {
      if (is_present[node])
        largest = std::max(largest, std::abs(x[dimension * node + c] - pull / total));
    }
  }
  return largest;
}

int Swarm::done() const {
  return static_cast<int>(std::ranges::count_if(agents, &Agent::done));
}

void Swarm::step(int node) {
  Agent& agent = agents[node];
  const Span own = Span(x).subspan(dimension * node, dimension);
  for (int c = 0; c < dimension; ++c) {
    const double penalty = agent.penalty()[c];
    own[c] = (q[node] * b[dimension * node + c] - agent.linear()[c]) / (q[node] + penalty);
    own[c] = std::max(own[c], least);
  }
  post(node, agent.send(own));
}

void Swarm::post(int node, Messages messages) {
  for (const auto& [peer, bytes] : messages)
    mail.push_back({node, std::stoi(std::string(peer)), {bytes.begin(), bytes.end()}});
}

void Swarm::deliver(const Delay& delay) {
  for (; !mail.empty(); mail.pop_front()) {
    const Parcel& parcel = mail.front();
    if (const int rounds = delay(parcel); rounds > 0) {
      if (rounds != lost) held_up_.emplace(rounds_ + rounds, parcel);
    } else if (is_present[parcel.to]) {
      post(parcel.to, agents[parcel.to].receive(parcel.bytes));
    }
  }
}

void Swarm::round(const Delay& delay) {
  const auto for_each_active = [&](const auto& task) {
    for (int node = 0; node < count(agents); ++node) {
      if (is_present[node] && !only_answers[node]) task(node);
    }
  };
  for_each_active([&](int node) { step(node); });
  for (auto due = held_up_.find(rounds_); due != held_up_.end(); due = held_up_.find(rounds_)) {
    const Parcel parcel = held_up_.extract(due).mapped();
    post(parcel.to, agents[parcel.to].receive(parcel.bytes));
  }
  deliver(delay);
  for_each_active([&](int node) { post(node, agents[node].answer()); });
  deliver(delay);
  for_each_active([&](int node) { agents[node].advance(); });
  ++rounds_;
}

void Swarm::wait_for_all(Random& random, FunctionRef<bool(int node)> after) {
  std::vector<int> thinking = indices(count(agents));
  while (!mail.empty() || !thinking.empty()) {
    int node = 0;
    if (const int event = random.below(count(mail) + count(thinking)); event < count(mail)) {
      const Parcel parcel = mail[event];
      if (random.uniform() > 0.3) mail.erase(mail.begin() + event);
      post(node = parcel.to, agents[parcel.to].receive(parcel.bytes));
    } else {
      step(node = thinking[event - count(mail)]);
      std::erase(thinking, node);
    }
    if (!agents[node].ready()) continue;
    agents[node].advance();
    if (after(node)) thinking.push_back(node);
  }
}

}  // namespace edgetune::tests
