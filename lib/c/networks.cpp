#include <algorithm>

#include "handles.hpp"

using namespace edgetune;
using namespace edgetune::c;

namespace {

template <class Make>
edgetune_status create_network(edgetune_context* context, edgetune_network** network,
                               const Make& make) noexcept {
  return create(context, network, [&] {
    return edgetune_network{context->largest_component ? make().largest_component() : make()};
  });
}

std::vector<std::vector<int>> groups_of(int group_count, const int* offsets, const int* members) {
  const std::vector<int> starts = array_of(offsets, group_count + std::int64_t{1}, "offsets");
  if (starts.empty() || starts[0] != 0 || !std::ranges::is_sorted(starts))
    refuse("offsets must rise from 0");
  const std::vector<int> flat = array_of(members, starts.back(), "members");
  std::vector<std::vector<int>> groups(group_count);
  for (int j = 0; j < group_count; ++j)
    groups[j].assign(flat.begin() + starts[j], flat.begin() + starts[j + 1]);
  return groups;
}

}  // namespace

edgetune_status edgetune_read_network(edgetune_context* context, const char* path,
                                      edgetune_network** network) {
  return create_network(context, network,
                        [&] { return read_network(text_of(path, "path"), context->read); });
}

edgetune_status edgetune_write_network(edgetune_context* context, const edgetune_network* network,
                                       const char* path) {
  return guarded(context, [&] { write_network(text_of(path, "path"), network_of(network)); });
}

edgetune_status edgetune_network_from_edges(edgetune_context* context, int node_count,
                                            int edge_count, const int* ends, const double* weights,
                                            edgetune_network** network) {
  return create_network(context, network, [&] {
    const std::vector<int> flat = array_of(ends, std::int64_t{2} * edge_count, "ends");
    std::vector<Edge> edges;
    for (std::size_t k = 0; k < flat.size(); k += 2) edges.push_back({flat[k], flat[k + 1]});
    return Network::from_edges(node_count, edges,
                               array_of(weights, weights == nullptr ? 0 : edge_count, "weights"));
  });
}

edgetune_status edgetune_network_from_groups(edgetune_context* context, int node_count,
                                             int group_count, const int* offsets,
                                             const int* members, edgetune_network** network) {
  return create_network(context, network, [&] {
    return Network::from_groups(node_count, groups_of(group_count, offsets, members));
  });
}

edgetune_status edgetune_network_from_weighted_groups(edgetune_context* context, int node_count,
                                                      int group_count, const int* offsets,
                                                      const int* members, const double* weights,
                                                      edgetune_network** network) {
  return create_network(context, network, [&] {
    const auto groups = groups_of(group_count, offsets, members);
    return Network::from_weighted_groups(node_count, groups,
                                         array_of(weights, offsets[group_count], "weights"));
  });
}

edgetune_status edgetune_generate(edgetune_context* context, const char* family, int size_count,
                                  const double* sizes, edgetune_network** network) {
  return create_network(context, network, [&] {
    return generate(text_of(family, "family"), array_of(sizes, size_count, "sizes"),
                    context->control.seed);
  });
}

int edgetune_edge_count(const edgetune_network* network) {
  return network == nullptr ? 0 : network->network.edge_count().value_or(0);
}

const int* edgetune_ends(const edgetune_network* network) {
  static_assert(sizeof(Edge) == 2 * sizeof(int));
  return edgetune_edge_count(network) == 0 ? nullptr : &network->network.edges().front().source;
}

int edgetune_node_count(const edgetune_network* network) {
  return network == nullptr ? 0 : network->network.node_count();
}

edgetune_status edgetune_node_name(edgetune_context* context, const edgetune_network* network,
                                   int node, const char** name) {
  return guarded(context, [&] {
    context->text = network_of(network).node_name(node);
    required(name, "name") = context->text.c_str();
  });
}

void edgetune_network_free(edgetune_network* network) {
  delete network;
}
