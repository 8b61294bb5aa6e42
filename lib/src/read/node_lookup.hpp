#pragma once

#include <unordered_map>

#include "network/network_data.hpp"
#include "text/source.hpp"

namespace edgetune::detail {

/// Finds the network's nodes by the names that another file uses for them.
class NodeLookup {
 public:
  static constexpr int dropped = -1;

  NodeLookup(const NetworkData& network, const Source& source);

  /// The node's index, or `dropped` for one outside the largest component. A name that does not
  /// match as it stands may match without its padding, or as a number: 3.0 is node 3.
  int find(std::string_view name, int line);

  /// The same, for files that may name no dropped node.
  int require(std::string_view name, int line);

 private:
  const NetworkData& network_;
  const Source& source_;
  std::unordered_map<std::string, int> exact_;
  std::unordered_map<std::string, int> loose_;
};

}  // namespace edgetune::detail
