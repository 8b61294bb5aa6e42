// An agent's calls are far too short to be worth releasing the GIL, which so guards it too.
#include "agent.hpp"

#include "agent/node.hpp"

namespace edgetune::python {
namespace {

py::bytes to_bytes(std::span<const std::byte> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

std::span<const std::byte> view_of(const py::bytes& bytes) {
  return std::as_bytes(std::span(static_cast<std::string_view>(bytes)));
}

py::list to_list(Messages messages) {
  py::list all;
  for (const auto& [peer, bytes] : messages) all.append(py::make_tuple(peer, to_bytes(bytes)));
  return all;
}

AgentOptions agent_options(const py::kwargs& given) {
  AgentOptions options{given["dimension"].cast<int>(), given["abs_tol"].cast<double>(),
                       given["diameter"].cast<std::optional<int>>()};
  if (!given["metric"].is_none())
    options.metric = from_string<Metric>(given["metric"].cast<std::string>());
  if (given.contains("adapt")) options.adapt = given["adapt"].cast<bool>();
  if (given.contains("rho")) options.rho = given["rho"].cast<double>();
  if (given.contains("theta")) options.theta = given["theta"].cast<double>();
  return options;
}

template <class Input>
Agent agent_of(const Input& input, const py::handle& weights, std::string_view node,
               const py::kwargs& given) {
  return make_agent(input, weighting_from(weights), node, agent_options(given));
}

}  // namespace

void add_agents(py::module_& module) {
  using detail::agent::Node;
  py::class_<Agent>(module, "Agent")
      .def("node", &Agent::node)
      .def("peers", &Agent::peers)
      .def("dimension", &Agent::dimension)
      .def("variables", [](Agent& agent) { return Node::of(agent).variables; })
      .def("penalty", [](const Agent& agent) { return to_array(agent.penalty()); })
      .def("linear", [](const Agent& agent) { return to_array(agent.linear()); })
      .def("has_matrix", &Agent::has_matrix)
      .def("penalty_revision", &Agent::penalty_revision)
      .def("send",
           [](Agent& agent, const Array<double>& x) {
             return to_list(agent.send({x.data(), x.data() + x.size()}));
           })
      .def("receive", [](Agent& agent,
                         const py::bytes& data) { return to_list(agent.receive(view_of(data))); })
      .def("ready", &Agent::ready)
      .def("answer", [](Agent& agent) { return to_list(agent.answer()); })
      .def("advance", &Agent::advance)
      .def("residual", &Agent::residual)
      .def("done", &Agent::done)
      .def("iteration", &Agent::iteration)
      .def("solve", &Agent::solve)
      .def("connect",
           [](Agent& agent, std::string_view peer) { return to_list(agent.connect(peer)); })
      .def("disconnect",
           [](Agent& agent, std::string_view peer) { return to_list(agent.disconnect(peer)); })
      .def("restart", &Agent::restart)
      .def("save", [](const Agent& agent) { return to_bytes(agent.save()); })
      .def("labels", [](Agent& agent) { return Node::of(agent).labels; })
      .def("set_labels",
           [](Agent& agent, std::string text) { Node::of(agent).labels = std::move(text); });
  module.def("make_agent", agent_of<Network>);
  module.def("make_agent", agent_of<ConsensusProblem>);
  module.def("read_agent",
             [](const std::string& path, std::string_view node, const py::kwargs& given) {
               return make_agent(path, node, agent_options(given));
             });
  module.def("agent_from_peers", [](std::string_view node, const std::vector<std::string>& peers,
                                    const py::kwargs& given) {
    return Agent::from_peers(node, peers, agent_options(given));
  });
  module.def("load_agent", [](const py::bytes& saved) { return Agent::load(view_of(saved)); });
}

}  // namespace edgetune::python
