#include <set>

#include "node.hpp"

namespace edgetune {

using detail::agent::Node;
using detail::agent::reject;

Agent Agent::from_peers(std::string_view node, const std::vector<std::string>& peers,
                        const AgentOptions& options) {
  if (!(options.rho > 0 && options.rho < detail::agent::largest_number))
    reject("rho must be positive, and below 1e150");
  if (!(options.theta > 0 && options.theta < 1)) reject("theta must lie in (0, 1)");
  auto made = std::make_unique<Node>();
  made->name = node;
  made->shape = options.metric.value_or(Metric::scalar);
  if (options.dimension > detail::largest_tuned_matrix)
    made->shape = std::min(made->shape, Metric::diagonal);
  made->rule = {made->shape};
  made->rho = options.rho;
  made->theta = options.theta;
  made->set_options(options);
  for (const std::string& peer : peers) made->add_pair(peer, made->plain_penalty());
  made->prepare();
  return Agent(std::move(made));
}

Agent Agent::load(std::span<const std::byte> saved) {
  return Agent(detail::agent::loaded_state(saved));
}

Agent::Agent(std::unique_ptr<Node> node) : node_(std::move(node)) {}
Agent::Agent(Agent&& other) noexcept = default;
Agent& Agent::operator=(Agent&& other) noexcept = default;
Agent::~Agent() = default;

const std::string& Agent::node() const {
  return node_->name;
}

std::vector<std::string> Agent::peers() const {
  std::set<std::string> names;
  for (const auto& group : node_->groups) {
    for (const auto& peer : group.peers) names.insert(peer.name);
  }
  return {names.begin(), names.end()};
}

int Agent::dimension() const {
  return node_->dimension();
}

std::span<const std::string> Agent::variables() const {
  return node_->variables;
}

std::span<const double> Agent::penalty() const {
  return node_->penalty;
}

std::span<const double> Agent::linear() const {
  return node_->linear;
}

bool Agent::has_matrix() const {
  return node_->has_matrix();
}

std::int64_t Agent::penalty_revision() const {
  return node_->penalty_revision;
}

Messages Agent::send(std::span<const double> x) {
  return node_->send(x);
}

Messages Agent::receive(std::span<const std::byte> message) {
  return node_->receive(message);
}

bool Agent::ready() const {
  return node_->ready();
}

Messages Agent::answer() {
  return node_->answer();
}

void Agent::advance() {
  node_->advance();
}

double Agent::residual() const {
  return node_->residual;
}

bool Agent::done() const {
  return node_->is_done();
}

std::int64_t Agent::iteration() const {
  return node_->iteration;
}

std::int64_t Agent::solve() const {
  return node_->solve;
}

Messages Agent::connect(std::string_view peer) {
  return node_->connect(peer);
}

Messages Agent::disconnect(std::string_view peer) {
  return node_->disconnect(peer);
}

void Agent::restart(const std::map<std::string, std::string>& shift) {
  node_->restart(shift);
}

std::vector<std::byte> Agent::save() const {
  return saved_state(*node_);
}

}  // namespace edgetune
