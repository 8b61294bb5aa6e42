// From a design to the agents that run it. Each gets only what concerns its own groups.
#pragma once

#include <edgetune/agent.hpp>
#include <edgetune/report.hpp>

namespace edgetune {

/// Without `adapt`, the weights need gamma and theta. Refuses a coordinator whose members bring
/// different variables.
EDGETUNE_API Agent make_agent(const Network& network, const Weighting& weighting,
                              std::string_view node, const AgentOptions& options = {});
EDGETUNE_API Agent make_agent(const ConsensusProblem& problem, const Weighting& weighting,
                              std::string_view node, const AgentOptions& options = {});
/// From a .json design file, with no network or problem beside it.
EDGETUNE_API Agent make_agent(const std::filesystem::path& design, std::string_view node,
                              const AgentOptions& options = {});

/// Writes each node's fresh agent to FOLDER/NODE.agent, for `Agent::load`.
EDGETUNE_API Report split(const std::filesystem::path& design, const std::filesystem::path& folder,
                          const AgentOptions& options = {});

}  // namespace edgetune
