#include "read/node_lookup.hpp"

#include "text/encoding.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

constexpr int ambiguous = -2;

/// What is left of a name after a spreadsheet has saved it.
std::string loose_form(std::string_view name) {
  name = trim(name);
  if (const auto number = parse_whole_number(name)) return std::to_string(*number);
  std::string loose = composed(name);
  std::erase_if(loose, [](char c) { return c == '\r' || c == '\n'; });
  return loose;
}

}  // namespace

NodeLookup::NodeLookup(const NetworkData& network, const Source& source)
    : network_(network), source_(source) {
  exact_.reserve(network.node_count);
  for (int node = 0; node < network.node_count; ++node) exact_.emplace(network.name_of(node), node);
  for (const std::string& name : network.dropped_names) exact_.emplace(name, dropped);
}

int NodeLookup::find(std::string_view name, int line) {
  if (const auto found = exact_.find(std::string(name)); found != exact_.end())
    return found->second;
  if (loose_.empty()) {
    for (const auto& [known, node] : exact_) {
      const auto [entry, is_new] = loose_.try_emplace(loose_form(known), node);
      if (!is_new) entry->second = ambiguous;
    }
  }
  const auto found = loose_.find(loose_form(name));
  if (found == loose_.end() || found->second == ambiguous) {
    source_.fail(line, "node '{}' is not in {}", excerpt(name), network_.origin);
  }
  return found->second;
}

int NodeLookup::require(std::string_view name, int line) {
  const int node = find(name, line);
  if (node == dropped)
    source_.fail(line, "node '{}' is not in the largest component", excerpt(name));
  return node;
}

}  // namespace edgetune::detail
