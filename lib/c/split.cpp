#include "agent_handle.hpp"
#include "handles.hpp"

using namespace edgetune;
using namespace edgetune::c;

edgetune_status edgetune_agent_from_design(edgetune_agent* agent, const char* path,
                                           const char* node) {
  return edgetune_agent::fill(agent, [&] {
    return make_agent(text_of(path, "path"), text_of(node, "node"), agent->options);
  });
}

edgetune_status edgetune_agent_from_weights(edgetune_agent* agent, const edgetune_network* network,
                                            const edgetune_weights* weights, const char* node) {
  return edgetune_agent::fill(agent, [&] {
    return make_agent(network_of(network), weighting_of(weights), text_of(node, "node"),
                      agent->options);
  });
}

edgetune_status edgetune_agent_from_problem_weights(edgetune_agent* agent,
                                                    const edgetune_problem* problem,
                                                    const edgetune_weights* weights,
                                                    const char* node) {
  return edgetune_agent::fill(agent, [&] {
    return make_agent(problem_of(problem), weighting_of(weights), text_of(node, "node"),
                      agent->options);
  });
}
