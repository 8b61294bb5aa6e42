#include "design/links/pruning.hpp"

#include <algorithm>

#include "design/links/short_tree.hpp"
#include "design/network/smooth.hpp"
#include "network/grouping.hpp"
#include "network/skeleton.hpp"
#include "spectral/solver.hpp"
#include "support/budget.hpp"

namespace edgetune::detail {
namespace {

struct DropPlan {
  double share;     ///< Of the spare links, that go in one round,
  int finest_step;  ///< and at least one in this many of all.
  int smoothing_steps;
  int probes;
  bool tries_each_link;  ///< That costs the square of the links, for each that it drops.
};

/// A large network gets fewer and coarser rounds.
DropPlan plan_drops(int links) {
  return links < 5000 ? DropPlan{0.25, 300, 5, 64, links < 600} : DropPlan{0.4, 50, 4, 16, false};
}

/// Random voltage sources in all links, each of the size of its resistance's root, leave a link a
/// mean squared drop that is its effective resistance (Spielman and Srivastava). The rest of its
/// source's power drives currents round the cycles. The ratio of the two is accurate also where the
/// leverage is near 1.
Vector leverages(const Groups& pairs, const Topology& topology, const Vector& weights, int probes) {
  Random random = topology.context.random(Stream::probes).branch(pairs.size());
  const auto root_conductance = [&](int link) {
    return 1 / std::sqrt(1 / weights[2L * link] + 1 / weights[2L * link + 1]);
  };
  const std::vector<int> vertex_of = inverse_permutation(topology.node_at);
  Block sources(pairs.size(), probes);
  Block voltages = topology.block(probes);
  for (int link = 0; link < pairs.size(); ++link) {
    const double size = root_conductance(link);
    for (int c = 0; c < probes; ++c) {
      sources[link][c] = random.sign();
      voltages[vertex_of[pairs[link][0]]][c] += size * sources[link][c];
      voltages[vertex_of[pairs[link][1]]][c] -= size * sources[link][c];
    }
  }
  const Laplacian laplacian(topology, weights);
  Solver(laplacian).solve(Block(voltages), voltages, 0.02);
  Vector shares(pairs.size());
  for (int link = 0; link < pairs.size(); ++link) {
    const double size = root_conductance(link);
    double across = 0;
    double around = 0;
    for (int c = 0; c < probes; ++c) {
      const double drop =
          size * (voltages[vertex_of[pairs[link][0]]][c] - voltages[vertex_of[pairs[link][1]]][c]);
      across += square(drop);
      around += square(sources[link][c] - drop);
    }
    shares[link] = across / (across + around);
  }
  return shares;
}

/// A link that delivers clearly less than most is taken only where the others do not connect.
std::vector<bool> short_tree_of_good_links(int node_count, const std::vector<Edge>& links,
                                           const LossRates& loss, Context& context) {
  constexpr double clearly_less = 0.8;
  std::vector<int> ranking = indices(count(links));
  std::ranges::stable_sort(ranking, {}, [&](int e) { return loss.of(links[e]); });
  const double least_delivery = clearly_less * (1 - loss.of(links[ranking[ranking.size() / 2]]));
  Components pieces(node_count);
  std::vector<Edge> good;
  std::erase_if(ranking, [&](int e) {
    const auto [a, b] = links[e];
    if (1 - loss.of(links[e]) < least_delivery && pieces.root(a) == pieces.root(b)) return true;
    pieces.join(a, b);
    good.push_back(links[e]);
    return false;
  });
  std::vector<bool> is_in_tree(links.size());
  for (int place = 0; const bool has : short_tree(node_count, good, context))
    is_in_tree[ranking[place++]] = has;
  return is_in_tree;
}

/// Calls visit(node_count, links, their indices) for the graph within each set, in the order of
/// `ranking`.
void for_each_part(
    const std::vector<Edge>& links, const std::vector<int>& ranking, const LinkRules& rules,
    int node_count,
    FunctionRef<void(int, const std::vector<Edge>&, const std::vector<int>&)> visit) {
  std::vector<Edge> ranked;
  ranked.reserve(ranking.size());
  for (const int e : ranking) ranked.push_back(links[e]);
  const Graph graph(node_count, ranked);
  std::vector<int> place(node_count, -1);
  for (const std::vector<int>& set : rules.sets) {
    for (int m = 0; m < count(set); ++m) place[set[m]] = m;
    std::vector<int> within;
    for (const int node : set) {
      for (int entry = graph.begin[node]; entry < graph.begin[node + 1]; ++entry) {
        if (place[graph.neighbor[entry]] > place[node]) within.push_back(graph.edge[entry]);
      }
    }
    std::ranges::sort(within);
    std::vector<Edge> part;
    for (int& rank : within) {
      part.push_back({place[ranked[rank].source], place[ranked[rank].target]});
      rank = ranking[rank];
    }
    visit(count(set), part, within);
    for (const int node : set) place[node] = -1;
  }
}

}  // namespace

LinkPruner::LinkPruner(std::vector<Edge> links, LinkRules rules, Vector curvatures, LossRates loss,
                       Context& context)
    : links_(std::move(links)),
      rules_(std::move(rules)),
      curvatures_(std::move(curvatures)),
      loss_(std::move(loss)),
      context_(context),
      weights_(2 * links_.size(), 1),
      leverage_(links_.size(), 1),
      is_in_tree_(links_.size()) {}

void LinkPruner::weigh() {
  const Groups pairs = with_all_links({.node_count = count(curvatures_)}, links_);
  const Topology topology(pairs, context_);
  const DropPlan plan = plan_drops(count(links_));
  if (!is_weighed_ && !rules_.redundant)
    is_in_tree_ = short_tree_of_good_links(topology.nodes, links_, loss_, context_);
  const int steps = (std::exchange(is_weighed_, true) ? 1 : 3) * plan.smoothing_steps;
  smooth({pairs, topology}, topology.in_vertex_order([&](int node) { return curvatures_[node]; }),
         steps, weights_);
  leverage_ = leverages(pairs, topology, weights_, plan.probes);
  for (int e = 0; loss_.varies() && e < count(links_); ++e)
    leverage_[e] *= square(1 - loss_.of(links_[e]));
}

/// The skeleton of each set, of the links that rank first.
std::vector<bool> LinkPruner::needed(const std::vector<int>& ranking) const {
  std::vector<bool> is_needed(links_.size());
  for_each_part(links_, ranking, rules_, count(curvatures_),
                [&](int nodes, const auto& part, const auto& index) {
                  const Skeleton skeleton = skeleton_of(nodes, part, rules_.redundant);
                  for (int e = 0; e < count(part); ++e)
                    is_needed[index[e]] = is_needed[index[e]] || skeleton.has[e];
                });
  return is_needed;
}

/// Any of them may go together. The least leverage comes first.
std::vector<int> LinkPruner::spare_links(const std::vector<int>& ranking) const {
  const std::vector<bool> is_needed = needed(ranking);
  std::vector<int> spare;
  std::copy_if(ranking.rbegin(), ranking.rend(), std::back_inserter(spare),
               [&](int e) { return !is_needed[e]; });
  return spare;
}

/// A skeleton with cycles, or of several sets, may hold a link that it could do without. That shows
/// when the link ranks last.
std::vector<int> LinkPruner::removable_link(const std::vector<int>& ranking) const {
  std::vector<int> degrees(curvatures_.size());
  for (const auto [a, b] : links_) ++degrees[a], ++degrees[b];
  for (int place = count(ranking) - 1; place >= 0; --place) {
    const int link = ranking[place];
    if (std::min(degrees[links_[link].source], degrees[links_[link].target]) <=
        (rules_.redundant ? 2 : 1))
      continue;
    std::vector<int> trial = ranking;
    std::rotate(trial.begin() + place, trial.begin() + place + 1, trial.end());
    if (!needed(trial)[link]) return {link};
  }
  return {};
}

bool LinkPruner::drop(int fewest) {
  const int size = count(links_);
  const DropPlan plan = plan_drops(size);
  std::vector<int> ranking = indices(size);
  std::ranges::stable_sort(ranking, std::greater(), [&](int e) {
    return std::pair<bool, double>(is_in_tree_[e], leverage_[e]);
  });
  std::vector<int> spare = spare_links(ranking);
  if (spare.empty() && plan.tries_each_link && size >= count(curvatures_))
    spare = removable_link(ranking);
  const int share =
      std::max({1, static_cast<int>(plan.share * count(spare)), size / plan.finest_step});
  spare.resize(std::clamp(size - fewest, 0, std::min(share, count(spare))));

  std::vector<bool> is_dropped(size);
  for (const int e : spare) is_dropped[e] = true;
  int kept = 0;
  for (int e = 0; e < size; ++e) {
    if (is_dropped[e]) continue;
    links_[kept] = links_[e];
    leverage_[kept] = leverage_[e];
    is_in_tree_[kept] = is_in_tree_[e];
    std::copy_n(&weights_[2L * e], 2, &weights_[2L * kept++]);
  }
  links_.resize(kept);
  leverage_.resize(kept);
  is_in_tree_.resize(kept);
  weights_.resize(2L * kept);
  return kept < size;
}

}  // namespace edgetune::detail
