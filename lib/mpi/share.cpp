#include "share.hpp"

#include <map>

#include "admm/group_means.hpp"
#include "problem/qp/quadratic_instance.hpp"

namespace edgetune::mpi {

using namespace detail;

namespace {

/// Breadth-first, one component after the other.
std::vector<int> neighbours_together(const Groups& groups) {
  std::vector<Edge> edges = bipartite_edges(groups);
  Components components(groups.node_count);
  components.join(groups);
  for (int node = 1; node < groups.node_count; ++node) {
    if (components.root(node) == node) edges.push_back({0, node});
  }
  std::vector<int> order = sweep_from_rim({groups.node_count + groups.size(), edges}).order;
  std::erase_if(order, [&](int vertex) { return vertex >= groups.node_count; });
  return order;
}

void add_node(const Holdings& all, int node, const Vector& solution, Share& share) {
  Holdings& own = share.holdings;
  share.nodes.push_back(node);
  own.add_node(all.of(node));
  std::ranges::copy(all.shared_places(node), std::back_inserter(own.copy_place));
  own.copy_begin.push_back(own.copy_count());
  if (!solution.empty())
    std::ranges::copy(slice(solution, all.copy_begin, node), std::back_inserter(share.solution));
}

std::shared_ptr<Instance> averaging_instance(const Share& share) {
  const auto problem = std::make_shared<Problem>(averaging(share.numbers[0], share.numbers[1]));
  const auto solver = [problem](const LocalStep& step, Span x) {
    problem->local_step(step.node, step.penalty[0], step.linear, x);
  };
  return black_box_instance(share.holdings, {.solver = solver, .size = share.magnitude.length}, 0);
}

std::shared_ptr<Instance> quadratic_instance(const Share& share, Context& context) {
  std::vector<Condensed> nodes;
  for (int node = 0, numbers = 0, indices = 0; node < count(share.nodes); ++node) {
    const auto next_vector = [&] { return share.numbers[numbers++]; };
    const auto next_matrix = [&] {
      return std::make_shared<SparseMatrix>(
          SparseMatrix{share.indices[indices++], share.indices[indices++], next_vector()});
    };
    const Quadratic qp{next_matrix(), next_vector(), next_matrix(), next_vector(), next_vector()};
    const auto places = share.holdings.shared_places(node);
    nodes.emplace_back(qp, places, std::make_shared<Coordinates>(qp, places, context),
                       share.magnitude);
  }
  return std::make_shared<QuadraticInstance>(share.holdings, share.units, std::move(nodes),
                                             share.magnitude);
}

}  // namespace

std::vector<Share> split(const Holdings& holdings, const BoundWeights& design,
                         const Vector& solution, int ranks) {
  const Groups& groups = design.sharing.groups;
  std::vector<Share> shares(ranks);
  std::vector<int> owner(groups.node_count);
  std::vector<int> local_index(groups.node_count);
  std::int64_t placed = 0;
  for (const int node : neighbours_together(groups)) {
    owner[node] = static_cast<int>(placed++ * ranks / groups.node_count);
    local_index[node] = count(shares[owner[node]].nodes);
    add_node(holdings, node, solution, shares[owner[node]]);
  }

  const Sharing& sharing = design.sharing;
  const bool is_coupled = couples_slots(sharing, design.penalties);
  std::vector<int> slots_before(ranks);
  std::vector<std::map<int, std::vector<int>>> groups_by_peer(ranks);
  for (int j = 0; j < groups.size(); ++j) {
    std::map<int, std::vector<int>> members;
    for (int k = groups.offsets[j]; k < groups.offsets[j + 1]; ++k) {
      const int node = groups.members[k];
      members[owner[node]].push_back(local_index[node]);
      shares[owner[node]].weights.push_back(design.penalties.weights[k]);
      if (!sharing.has_parts) continue;
      shares[owner[node]].parts.add(design.parts[k]);
      shares[owner[node]].metrics.add(design.penalties.metric(k));
    }
    for (const auto& [rank, own] : members) {
      Share& share = shares[rank];
      for (const auto& [peer, its_own] : members) {
        if (peer != rank) groups_by_peer[rank][peer].push_back(share.groups.size());
      }
      for (int k = groups.offsets[j]; is_coupled && k < groups.offsets[j + 1]; ++k) {
        if (owner[groups.members[k]] == rank) continue;
        add_penalty_entries(sharing, design.penalties, k,
                            sharing.slot_begin[j] - slots_before[rank], share.other_penalties);
      }
      slots_before[rank] += sharing.dimension(j);
      share.groups.add(own);
      if (count(design.variables) > 1 || share.variables.size() == 0)
        share.variables.add(design.variables[j % design.variables.size()]);
      if (!sharing.has_parts && (count(design.penalties.metrics) > 1 || share.metrics.size() == 0))
        share.metrics.add(design.penalties.metric(j));
    }
  }
  for (int rank = 0; rank < ranks; ++rank) {
    for (const auto& [peer, common] : groups_by_peer[rank]) {
      shares[rank].peers.push_back(peer);
      shares[rank].shared_groups.add(common);
    }
  }
  return shares;
}

void add_costs(const Vector& all_q, const Vector& all_b, Share& share) {
  const std::size_t dimension = all_b.size() / all_q.size();
  Vector q;
  Vector b;
  for (const int node : share.nodes) {
    q.push_back(all_q[node]);
    std::ranges::copy(std::span(all_b).subspan(node * dimension, dimension), std::back_inserter(b));
  }
  share.numbers.add(q);
  share.numbers.add(b);
}

void add_costs(const Quadratics& nodes, const Units& units, Share& share) {
  share.units.variables = units.variables;
  const auto add_matrix = [&](const SparseMatrix& matrix) {
    share.indices.add(matrix.rows);
    share.indices.add(matrix.columns);
    share.numbers.add(matrix.values);
  };
  for (const int node : share.nodes) {
    add_matrix(*nodes[node].P);
    share.numbers.add(nodes[node].q);
    add_matrix(*nodes[node].A);
    share.numbers.add(nodes[node].l);
    share.numbers.add(nodes[node].u);
  }
}

std::shared_ptr<Instance> instance_of(const Share& share, Context& context) {
  const bool is_averaging = !share.nodes.empty() && share.indices.size() == 0;
  return is_averaging ? averaging_instance(share) : quadratic_instance(share, context);
}

}  // namespace edgetune::mpi
