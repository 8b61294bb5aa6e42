#pragma once

#include <edgetune/agent.h>

#include <edgetune/agent.hpp>

#include "guard.hpp"

struct edgetune_agent {
  /// Takes what `make` returns, in place of the agent that it had.
  template <class Make>
  static edgetune_status fill(edgetune_agent* handle, const Make& make) noexcept {
    if (handle == nullptr) return EDGETUNE_BAD_INPUT;
    return edgetune::c::status_of(handle->error, [&] {
      edgetune::Agent made = make();
      handle->peers = made.peers();
      handle->agent = std::move(made);
      handle->unsent = {};
    });
  }

  edgetune::AgentOptions options;
  std::optional<edgetune::Agent> agent;
  std::vector<std::string> peers;
  edgetune::Messages unsent;
  std::vector<std::byte> saved;
  std::string error;
};
