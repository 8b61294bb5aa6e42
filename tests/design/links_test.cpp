#include <algorithm>

#include "design/links/short_tree.hpp"
#include "helpers/fixtures.hpp"
#include "network/grouping.hpp"
#include "network/network_data.hpp"
#include "network/skeleton.hpp"

namespace edgetune::tests {
namespace {

std::vector<Edge> chosen(const std::vector<Edge>& links, const std::vector<bool>& is_kept) {
  std::vector<Edge> kept;
  for (int e = 0; e < count(links); ++e) {
    if (is_kept[e]) kept.push_back(links[e]);
  }
  return kept;
}

int bridges_by_removal(int nodes, const std::vector<Edge>& links) {
  int bridges = 0;
  for (int e = 0; e < count(links); ++e) {
    std::vector<Edge> rest = links;
    rest.erase(rest.begin() + e);
    bridges += Network::from_edges(nodes, rest).component_count() - 1;
  }
  return bridges;
}

/// Infinite where the links do not connect the nodes.
double total_distance(int nodes, const std::vector<Edge>& links) {
  const Graph graph(nodes, links);
  double total = 0;
  for (int root = 0; root < nodes; ++root) {
    for (const int depth : sweep_from(graph, root).depth) total += depth < 0 ? infinity : depth;
  }
  return total;
}

}  // namespace

TEST_CASE("a redundant skeleton has the bridges of its graph, and no others", "[network]") {
  Random random(GENERATE(range(0, 8)));
  const std::vector<Edge> links = NetworkData::of(random_network(25, 9, random)).edges;
  const Skeleton skeleton = skeleton_of(25, links, true);
  CHECK(count_bridges(25, links) == bridges_by_removal(25, links));
  CHECK(count_bridges(25, links) == bridges_by_removal(25, chosen(links, skeleton.has)));
  CHECK(bridges_by_removal(25, chosen(links, skeleton_of(25, links, false).has)) == 24);
}

TEST_CASE("no exchange of one link shortens the short tree", "[design]") {
  Random random(GENERATE(range(0, 4)));
  const std::vector<Edge> links = NetworkData::of(random_network(30, 15, random)).edges;
  Context context;
  const std::vector<Edge> tree = chosen(links, short_tree(30, links, context));
  REQUIRE(tree.size() == 29);
  double shortest = infinity;
  for (int out = 0; out < count(tree); ++out) {
    for (const Edge in : links) {
      std::vector<Edge> other = tree;
      other[out] = in;
      shortest = std::min(shortest, total_distance(30, other));
    }
  }
  CHECK(std::isfinite(shortest));
  CHECK(total_distance(30, tree) == shortest);
}

TEST_CASE("the fewest messages on a complete graph take a star", "[design]") {
  const Design made = design(complete(9), {.grouping = Grouping::edges, .links = fewest_links});
  REQUIRE(made.pruning.has_value());
  const Pruning price = made.pruning.value_or(Pruning());
  CHECK(made.links == 8);
  CHECK(total_distance(9, detail::links_of(made.groups)) == 2 * 8 * 8);
  CHECK(price.bridges == 8);
  CHECK(price.links_before == 36);
  CHECK(made.messages == near(16 * made.iterations));
  CHECK(made.messages < 0.5 * price.messages_before);
}

TEST_CASE("on dropped links, betweenness is that of the links that remain", "[design]") {
  const Weighting tree = uniform(path_graph(8));
  const auto rival = [&](const Network& network) {
    return design(network, {.weights = tree}).baselines.at(1).lambda2;
  };
  CHECK(rival(ring(8, 1)) == near(rival(path_graph(8))));
}

TEST_CASE("a stop keeps the chosen links, and gives the whole network no figures", "[design]") {
  const Design made =
      design(ring(400, 2), {.grouping = Grouping::edges, .time_limit = 1e-6, .links = 410});
  CHECK(made.links == 410);
  CHECK(made.status == Status::time_limit);
  CHECK(std::isnan(made.pruning.value_or(Pruning{.messages_before = 0}).messages_before));
}

TEST_CASE("every grouping keeps to the number of links, and to `redundant`", "[design]") {
  const Grouping grouping =
      GENERATE(Grouping::edges, Grouping::greedy, Grouping::stars, Grouping::designed);
  const Network network = geometric_graph(60, 9, 1);
  const std::vector<Edge>& all = NetworkData::of(network).edges;
  const int nodes = network.node_count();
  for (const bool redundant : {false, true}) {
    const int most = redundant ? nodes + 30 : nodes + 3;
    const Design made = design(
        network,
        {.grouping = grouping, .effort = Effort::low, .links = most, .redundant = redundant});
    const std::vector<Edge> kept = detail::links_of(made.groups);
    CHECK(made.links == count(kept));
    CHECK(made.links <= most);
    CHECK(std::ranges::includes(all, kept, {}, ends_of, ends_of));
    CHECK(Network::from_edges(nodes, kept).component_count() == 1);
    CHECK((bridges_by_removal(nodes, kept) == bridges_by_removal(nodes, all)) == redundant);
  }
}

TEST_CASE("too few links are refused with the least that works", "[design]") {
  const Network network = ring(12, 2);
  CHECK_THROWS_WITH(design(network, {.links = 10}), mentions("the least that works is 11"));
  CHECK(design(network, {.links = 11}).links == 11);
  CHECK_THROWS_WITH(design(ring(12, 1), {.links = 11, .redundant = true}),
                    mentions("the least that works is 12"));
}

TEST_CASE("designed groups beat greedy ones, in any order of the rows", "[design]") {
  Random random(3);
  const Network network = random_network(40, 12, random);
  std::string forwards;
  std::string backwards;
  for (const auto [a, b] : NetworkData::of(network).edges) {
    forwards += fmt::format("n{} n{}\n", a, b);
    backwards.insert(0, fmt::format("n{} n{}\n", b, a));
  }
  std::vector<Design> designs;
  for (const std::string& text : {forwards, backwards}) {
    const Network named = parse("links.txt", text);
    designs.push_back(design(named, {.grouping = Grouping::designed}));
    CHECK(designs.back().iterations < 0.97 * design(named).iterations);
  }
  CHECK(designs[0].groups.offsets == designs[1].groups.offsets);
  CHECK(designs[0].iterations == near(designs[1].iterations, 0.02));
}

}  // namespace edgetune::tests
