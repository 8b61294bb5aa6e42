#include <cmath>
#include <limits>

#include "agent_handle.hpp"
#include "support/choices.hpp"

using namespace edgetune;
using namespace edgetune::c;

namespace {

template <class Call>
edgetune_status change(edgetune_agent* handle, const Call& call) noexcept {
  if (handle == nullptr) return EDGETUNE_BAD_INPUT;
  return status_of(handle->error, [&] {
    if (!handle->agent) throw InputError("the handle has no agent yet");
    call(*handle->agent);
  });
}

template <class Call>
edgetune_status post(edgetune_agent* handle, const Call& call) noexcept {
  return change(handle, [&](Agent& agent) {
    handle->unsent = {};
    handle->unsent = call(agent);
  });
}

template <class Result>
auto ask(const edgetune_agent* handle, Result (Agent::*question)() const) {
  return handle != nullptr && handle->agent ? (*handle->agent.*question)() : Result();
}

const char* name_at(std::span<const std::string> names, int index) {
  return index >= 0 && index < std::ssize(names) ? names[index].c_str() : nullptr;
}

std::span<const std::byte> bytes_of(const void* data, size_t size) {
  if (size > 0) required(static_cast<const std::byte*>(data), "the pointer to the bytes");
  return {static_cast<const std::byte*>(data), size};
}

std::vector<std::string> names_of(const char* const* names, int size) {
  if (size < 0) throw InputError("the number of names is " + std::to_string(size));
  std::vector<std::string> all(size);
  for (int k = 0; k < size; ++k) all[k] = text_of((&required(names, "the names"))[k], "a name");
  return all;
}

void set_number(AgentOptions& options, const std::string& name, double value) {
  const auto whole = [&] {
    if (std::abs(value) < 1e9 && value == std::floor(value)) return static_cast<int>(value);
    throw InputError(name + " must be a whole number");
  };
  if (name == "dimension") {
    options.dimension = whole();
  } else if (name == "diameter") {
    options.diameter = whole();
  } else if (name == "abs_tol") {
    options.abs_tol = value;
  } else if (name == "adapt") {
    options.adapt = value != 0;
  } else if (name == "rho") {
    options.rho = value;
  } else if (name == "theta") {
    options.theta = value;
  } else {
    throw InputError("an agent has no number '" + name + "'");
  }
}

}  // namespace

edgetune_agent* edgetune_agent_new(void) {
  return new (std::nothrow) edgetune_agent;
}

void edgetune_agent_free(edgetune_agent* agent) {
  delete agent;
}

const char* edgetune_agent_error(const edgetune_agent* agent) {
  return agent == nullptr ? "the agent is null" : agent->error.c_str();
}

edgetune_status edgetune_agent_set_number(edgetune_agent* agent, const char* name, double value) {
  if (agent == nullptr) return EDGETUNE_BAD_INPUT;
  return status_of(agent->error,
                   [&] { set_number(agent->options, std::string(text_of(name, "name")), value); });
}

edgetune_status edgetune_agent_set_text(edgetune_agent* agent, const char* name,
                                        const char* value) {
  if (agent == nullptr) return EDGETUNE_BAD_INPUT;
  return status_of(agent->error, [&] {
    if (text_of(name, "name") != "metric") throw InputError("an agent's only text is 'metric'");
    agent->options.metric = detail::metrics.parse(text_of(value, "value"));
  });
}

edgetune_status edgetune_agent_from_peers(edgetune_agent* agent, const char* node, int peer_count,
                                          const char* const* peers) {
  return edgetune_agent::fill(agent, [&] {
    return Agent::from_peers(text_of(node, "node"), names_of(peers, peer_count), agent->options);
  });
}

edgetune_status edgetune_agent_load(edgetune_agent* agent, const void* saved, size_t size) {
  return edgetune_agent::fill(agent, [&] { return Agent::load(bytes_of(saved, size)); });
}

edgetune_status edgetune_agent_save(edgetune_agent* agent, const void** saved, size_t* size) {
  return change(agent, [&](const Agent& own) {
    agent->saved = own.save();
    required(saved, "saved") = agent->saved.data();
    required(size, "size") = agent->saved.size();
  });
}

const char* edgetune_agent_node(const edgetune_agent* agent) {
  return agent != nullptr && agent->agent ? agent->agent->node().c_str() : nullptr;
}

const char* edgetune_agent_peer(const edgetune_agent* agent, int index) {
  return agent == nullptr ? nullptr : name_at(agent->peers, index);
}

const char* edgetune_agent_variable(const edgetune_agent* agent, int index) {
  return name_at(ask(agent, &Agent::variables), index);
}

int edgetune_agent_dimension(const edgetune_agent* agent) {
  return ask(agent, &Agent::dimension);
}

const double* edgetune_agent_penalty(const edgetune_agent* agent) {
  return ask(agent, &Agent::penalty).data();
}

const double* edgetune_agent_linear(const edgetune_agent* agent) {
  return ask(agent, &Agent::linear).data();
}

int edgetune_agent_has_matrix(const edgetune_agent* agent) {
  return ask(agent, &Agent::has_matrix);
}

long long edgetune_agent_penalty_revision(const edgetune_agent* agent) {
  return ask(agent, &Agent::penalty_revision);
}

int edgetune_agent_ready(const edgetune_agent* agent) {
  return ask(agent, &Agent::ready);
}

int edgetune_agent_done(const edgetune_agent* agent) {
  return ask(agent, &Agent::done);
}

long long edgetune_agent_iteration(const edgetune_agent* agent) {
  return ask(agent, &Agent::iteration);
}

long long edgetune_agent_solve(const edgetune_agent* agent) {
  return ask(agent, &Agent::solve);
}

double edgetune_agent_residual(const edgetune_agent* agent) {
  return agent != nullptr && agent->agent ? agent->agent->residual()
                                          : std::numeric_limits<double>::quiet_NaN();
}

edgetune_status edgetune_agent_send(edgetune_agent* agent, const double* x) {
  return post(agent, [&](Agent& own) {
    if (own.dimension() > 0) required(x, "x");
    return own.send({x, x + own.dimension()});
  });
}

edgetune_status edgetune_agent_receive(edgetune_agent* agent, const void* message, size_t size) {
  return post(agent, [&](Agent& own) { return own.receive(bytes_of(message, size)); });
}

edgetune_status edgetune_agent_answer(edgetune_agent* agent) {
  return post(agent, [](Agent& own) { return own.answer(); });
}

edgetune_status edgetune_agent_connect(edgetune_agent* agent, const char* peer) {
  return post(agent, [&](Agent& own) {
    const Messages messages = own.connect(text_of(peer, "peer"));
    agent->peers = own.peers();
    return messages;
  });
}

edgetune_status edgetune_agent_disconnect(edgetune_agent* agent, const char* peer) {
  return post(agent, [&](Agent& own) {
    const Messages messages = own.disconnect(text_of(peer, "peer"));
    agent->peers = own.peers();
    return messages;
  });
}

int edgetune_agent_next_message(edgetune_agent* agent, const char** peer, const void** message,
                                size_t* size) {
  if (agent == nullptr || agent->unsent.empty()) return 0;
  const Message& next = agent->unsent.front();
  if (peer != nullptr) *peer = next.peer.data();
  if (message != nullptr) *message = next.bytes.data();
  if (size != nullptr) *size = next.bytes.size();
  agent->unsent = agent->unsent.subspan(1);
  return 1;
}

edgetune_status edgetune_agent_advance(edgetune_agent* agent) {
  return change(agent, [](Agent& own) { own.advance(); });
}

edgetune_status edgetune_agent_restart(edgetune_agent* agent, int size,
                                       const char* const* variables, const char* const* sources) {
  return change(agent, [&](Agent& own) {
    const auto from = names_of(sources, size);
    std::map<std::string, std::string> shift;
    for (int k = 0; const std::string& variable : names_of(variables, size))
      shift.emplace(variable, from[k++]);
    own.restart(shift);
  });
}
