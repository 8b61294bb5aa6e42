#include "spectral/topology.hpp"

#include <algorithm>

#include "network/graph.hpp"
#include "spectral/analysis.hpp"

namespace edgetune::detail {
namespace {

constexpr int sorting_window = 128;
constexpr int always_analysed = 20'000;
constexpr double ordering_seconds_per_entry = 1e-6;

/// Edge e carries the incidence first_incidence[e] and, for a pair, the one after it.
std::vector<Edge> edges_with_hubs(const Groups& groups, std::vector<int>& first_incidence) {
  std::vector<Edge> edges;
  edges.reserve(groups.size());
  first_incidence.reserve(groups.size());
  int hub = groups.node_count;
  for (int j = 0; j < groups.size(); ++j) {
    if (groups[j].size() == 2) {
      edges.push_back({groups[j][0], groups[j][1]});
      first_incidence.push_back(groups.offsets[j]);
      continue;
    }
    for (int k = groups.offsets[j]; k < groups.offsets[j + 1]; ++k) {
      edges.push_back({groups.members[k], hub});
      first_incidence.push_back(k);
    }
    ++hub;
  }
  return edges;
}

/// Rows of equal length in a run keep the branch predictor right.
void sort_windows_by_degree(std::span<int> order, const Graph& graph) {
  for (int first = 0; first < count(order); first += sorting_window) {
    const auto window = order.subspan(first, std::min(sorting_window, count(order) - first));
    std::ranges::stable_sort(window, {}, [&](int vertex) { return graph.degree(vertex); });
  }
}

int widest_level(const Sweep& sweep) {
  std::vector<int> widths(sweep.depth[sweep.order.back()] + 1);
  for (const int level : sweep.depth) ++widths[level];
  return std::ranges::max(widths);
}

}  // namespace

Topology::Topology(const Groups& groups, Context& context, SolverPath path)
    : context(context), nodes(groups.node_count), vertices(nodes), row_begin{0}, path_(path) {
  for (int j = 0; j < groups.size(); ++j) vertices += static_cast<int>(groups[j].size() > 2);
  std::vector<int> first_incidence;
  const std::vector<Edge> edges = edges_with_hubs(groups, first_incidence);
  const Graph graph(vertices, edges);
  Sweep sweep = sweep_from_rim(graph);
  widest_level_ = widest_level(sweep);

  std::vector<int>& order = sweep.order;
  std::stable_partition(order.begin(), order.end(), [&](int vertex) { return vertex < nodes; });
  sort_windows_by_degree(std::span(order).first(nodes), graph);
  sort_windows_by_degree(std::span(order).subspan(nodes), graph);
  node_at.assign(order.begin(), order.begin() + nodes);
  for (const int node : node_at) depth.push_back(sweep.depth[node]);

  const std::vector<int> place = inverse_permutation(order);
  for (const int vertex : order) row_begin.push_back(row_begin.back() + graph.degree(vertex));
  neighbor.resize(row_begin.back());
  incidence.resize(row_begin.back());
  partner.assign(row_begin[nodes], no_partner);
  std::vector<int> next = row_begin;
  for (int e = 0; e < count(edges); ++e) {
    const int from = place[edges[e].source];
    const int to = place[edges[e].target];
    const int out = next[from]++;
    const int back = next[to]++;
    neighbor[out] = to;
    neighbor[back] = from;
    incidence[out] = incidence[back] = first_incidence[e];
    if (to >= nodes) continue;
    partner[back] = incidence[out];
    partner[out] = ++incidence[back];
  }
}

Vector Topology::in_vertex_order(FunctionRef<double(int)> value_of_node) const {
  Vector values(nodes);
  std::ranges::transform(node_at, values.begin(), value_of_node);
  return values;
}

void Topology::add_degree_gradient(const Vector& by_degree, Vector& gradient) const {
  for (int i = 0; i < nodes; ++i) {
    for (int e = row_begin[i]; e < row_begin[i + 1]; ++e) gradient[incidence[e]] += by_degree[i];
  }
}

bool Topology::is_large_expander() const {
  // A level of the sweep is a separator, and a planar graph's are far narrower than this.
  return vertices > always_analysed && widest_level_ > 8 * std::sqrt(vertices);
}

double Topology::iteration_work() const {
  return (is_large_expander() ? 6.0 : 1.0) * entries() + 4.0 * vertices;
}

const std::vector<Topology::Arc>& Topology::arcs() const {
  std::call_once(listing_, [&] {
    for (int i = 0; i < nodes; ++i) {
      for (int e = row_begin[i]; e < row_begin[i + 1]; ++e) {
        if (neighbor[e] > i) arcs_.push_back({i, neighbor[e], incidence[e]});
      }
    }
  });
  return arcs_;
}

std::shared_ptr<const FactorPattern> Topology::exact_pattern() const {
  const std::lock_guard lock(analysing_);
  if (pattern_) return *pattern_;
  if (path_ == SolverPath::direct)
    return pattern_.emplace(analyse({vertices, row_begin, neighbor, context}, infinity));

  // Ordering an expander takes longer than solving with it, and cannot be interrupted.
  const bool has_time =
      vertices <= always_analysed || context.time_left() > ordering_seconds_per_entry * entries();
  // A separator ends as a dense block, so a solid mesh's widest level shows the fill beforehand.
  const double most_values = 5e4 + 10.0 * (entries() + vertices);
  const bool is_solid = vertices > always_analysed && square(widest_level_) > most_values / 2;
  if (path_ == SolverPath::iterative || is_large_expander() || is_solid || !has_time)
    return pattern_.emplace();
  return pattern_.emplace(analyse({vertices, row_begin, neighbor, context}, most_values));
}

}  // namespace edgetune::detail
