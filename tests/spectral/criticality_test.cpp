#include "spectral/criticality.hpp"

#include "dense/small_matrix.hpp"
#include "helpers/fixtures.hpp"

using namespace edgetune;
using namespace edgetune::tests;

namespace {

double trace_of_inverse(const Weighting& weighting) {
  const Vector eigenvalues = dense_eigenvalues(weighting);
  double trace = 0;
  for (int r = 0; r + 1 < count(eigenvalues); ++r) trace += 1 / eigenvalues[r];
  return trace;
}

}  // namespace

TEST_CASE("the sketch finds what each link's failure adds to the trace", "[spectral]") {
  Random random(3);
  const Network network = random_network(24, 14, random);
  const Grouping grouping = GENERATE(Grouping::edges, Grouping::greedy, Grouping::stars);
  const Weighting intact = random_weights(network, grouping, 5, random);
  const Routes spare = spare_links(intact.groups);
  REQUIRE(spare.size() > 10);
  Vector growths(spare.size());
  for (unsigned seed = 1; seed <= 16; ++seed) {
    Context context({.seed = seed});
    const Topology topology(intact.groups, context);
    const Vector sketched =
        criticality(Laplacian(topology, intact.weights), Vector(24, 1), spare, 64);
    add_scaled(1.0 / 16, sketched, growths.data());
  }
  for (int link = 0; link < spare.size(); ++link) {
    Weighting failed = intact;
    failed.weights = spare.after_failure(link, intact.weights);
    const double exact = trace_of_inverse(failed) - trace_of_inverse(intact);
    CHECK(growths[link] == near(exact, 0.25));  // Four standard errors.
  }
}

TEST_CASE("a link that the groups need is not spare, though the network could do without it",
          "[network]") {
  // The star around node 0 leaves out the link between 1 and 2.
  const Network network = Network::from_edges(5, {{0, 1}, {0, 2}, {1, 2}, {0, 3}, {3, 4}});
  const Groups greedy = uniform(network, Grouping::greedy).groups;
  CHECK(spare_links(greedy).size() == 0);
  CHECK(links_of(Network::from_edges(5, cutting_links(greedy, network.edges()))) == "0-1 0-2");
  const Groups pairs = uniform(network).groups;
  CHECK(links_of(Network::from_edges(5, spare_links(pairs).links)) == "0-1 0-2 1-2");
  CHECK(cutting_links(pairs, network.edges()).empty());
}
