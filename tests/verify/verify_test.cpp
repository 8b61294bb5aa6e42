#include "evaluate/rivals/rivals.hpp"
#include "helpers/fixtures.hpp"
#include "report/race_table.hpp"

namespace edgetune::tests {

TEST_CASE("the same weights get the same result, whatever their name and scale", "[verify]") {
  const Network network = two_cluster_graph(13, 2);
  Weighting copy = uniform(network, Grouping::greedy);
  copy.weights = scaled(copy.weights, 1024);
  copy.name = "copy";
  const auto all = verify(network, {.weights = {copy}}).contenders;
  REQUIRE(all.size() == 12);
  for (const int tuning : {0, 1}) {
    CHECK(all[10 + tuning].iterations == all[tuning].iterations);
    CHECK(1024 * all[10 + tuning].gamma == near(all[tuning].gamma, 1e-6));
  }
  CHECK(all[0].theta == 0.5);
  CHECK(all[0].rounds == 2 * all[0].iterations);
  CHECK(all[0].messages == near(24 * all[0].iterations));
  CHECK(all[0].iterations_p5 < all[0].iterations_p95);
  CHECK(all[0].curve.back().p95 < 1e-6);
}

TEST_CASE("a contender that does not converge is marked, and the table says who loses",
          "[verify]") {
  const Network network = two_cluster_graph(13, 2);
  Weighting stuck = uniform(network);
  stuck.weights[0] = 1e-9;
  stuck.name = "stuck";
  const Race race = verify(network, {.weights = {stuck}});
  CHECK_FALSE(race.contenders.back().arrived);
  CHECK(std::isnan(race.contenders.back().iterations));
  CHECK(race.fastest.name == "betweenness");
  const TextTable table = race_table(race.contenders, NetworkData::of(network));
  CHECK_THAT(table.rows[1].back(), mentions("x slower"));
  CHECK(table.rows.back().back() == "did not converge");
}

TEST_CASE("without weights it designs them, on both groupings", "[verify]") {
  const Race race = verify(two_cluster_graph(13, 2));
  std::string entered;
  for (const Contender& c : race.contenders) {
    if (c.tuning == Tuning::relaxed && !is_rule(c.kind)) entered += c.grouping + ":" + c.name + " ";
  }
  CHECK(entered ==
        "greedy:uniform greedy:betweenness greedy:betweenness-max greedy:bound greedy:ratio "
        "greedy:iterations edges:uniform edges:betweenness edges:iterations ");
  CHECK_THAT(race_verdicts(race.contenders, 0)[2], mentions("Fewest messages: greedy"));
}

TEST_CASE("it races on the regressions", "[verify]") {
  const TestProblem problem = GENERATE(TestProblem::least_squares, TestProblem::logistic);
  const Race race = verify(two_cluster_graph(9, 2), {.objectives = {Objective::iterations},
                                                     .groupings = {Grouping::edges},
                                                     .problem = problem,
                                                     .runs = 4});
  CHECK(std::ranges::all_of(
      race.contenders, [](const Contender& c) { return c.arrived || c.kind > Kind::adaptive; }));
  CHECK(race.contenders.back().iterations < race.contenders.front().iterations);
}

}  // namespace edgetune::tests
