#include <future>

#include "admm/averaging_trials.hpp"
#include "design/network/refinement.hpp"
#include "design/network/smooth.hpp"
#include "design/pipeline.hpp"
#include "design/spectral/soft_spectrum.hpp"
#include "evaluate/averaging_study.hpp"
#include "evaluate/first_guess.hpp"
#include "evaluate/tuner.hpp"
#include "helpers/fixtures.hpp"
#include "rate/objectives.hpp"
#include "support/golden_section.hpp"

namespace edgetune::tests {
namespace {

double value_of(const Design& made) {
  return objective_value(made.objective,
                         {made.lambda2, made.lambda_max, made.max_degree, made.mean_degree});
}

}  // namespace

TEST_CASE("the soft ends have the gradients that they claim", "[design]") {
  Random random(1);
  const Weighting weighting =
      random_weights(random_network(GENERATE(12, 32), 9, random), Grouping::greedy, 1, random);
  Rig rig(weighting);
  const Spectrum ends = spectrum_of(rig.laplacian);
  SoftLambda2 low(rig.laplacian);
  SoftLambdaMax high(rig.laplacian, 64, ends.lambda_max, 0, random);
  const auto check = [&](double extreme, const auto& evaluate) {
    const auto at = [&](const Vector& weights) {
      rig.laplacian.set_weights(weights);
      return evaluate();
    };
    const auto [value, gradient] = at(weighting.weights);
    CHECK(std::exp(value) == near(extreme, 0.03));
    CHECK(gradient_error([&](const Vector& x) { return at(x).value; }, weighting.weights,
                         gradient) < 1e-6);
  };
  check(ends.lambda2, [&] { return low.evaluate(64); });
  check(ends.lambda_max, [&] { return high.evaluate(); });
}

TEST_CASE("connectivity reaches the known optimum of a path, and bounds it", "[design]") {
  const int n = 25;
  const double optimum = 3.0 / (n * n - 1);
  const Design made =
      design(path_graph(n), {.objective = Objective::connectivity, .grouping = Grouping::edges});
  CHECK(made.lambda2 == near(optimum, 3e-3));
  CHECK(made.upper_bound >= optimum);
  CHECK(made.upper_bound <= 1.003 * made.lambda2);
  CHECK(made.mean_degree == near(1));
}

TEST_CASE("the upper bound holds on larger groups too", "[design]") {
  const Design made = design(Network::from_groups(5, {{0, 1}, {1, 2, 3, 4}}),
                             {.objective = Objective::connectivity});
  CHECK(made.upper_bound >= made.lambda2);
  CHECK(made.upper_bound <= 1.003 * made.lambda2);
  CHECK(design(star_graph(6), {.objective = Objective::connectivity}).upper_bound == near(1, 1e-6));
}

TEST_CASE("refining again never gives a slower design", "[design]") {
  const Weighting start = uniform(two_cluster_graph(9, 2));
  const Rig rig(start);
  const DesignSpace space{start.groups, rig.topology};
  const Study study = averaging_study(space, {}, 400);
  Measured best{{{start.weights}, {3, 0.8}}, {.score = 60}};
  const double first = test(study, best).mean();
  NetworkSubject subject(space, {});
  refine(subject, {}, best);
  const double refined = test(study, best).mean();
  CHECK(refined < 0.8 * first);
  for (int round = 0; round < 5; ++round) {
    // Each round has other training problems, and the judge has seen none of them.
    Context other({.seed = 2U + round});
    const Topology topology(start.groups, other);
    NetworkSubject again({start.groups, topology}, {});
    refine(again, {}, best);
    CHECK(test(study, best).mean() <= 1.02 * refined);
  }
}

TEST_CASE("a faster heuristic replaces the start", "[design]") {
  const Network network = two_cluster_graph(21, 2);
  const Weighting start = uniform(network);
  Rig rig(start);
  const DesignSpace space{start.groups, rig.topology};
  Heuristics heuristics(NetworkData::of(network), rig.context);
  const Study study = averaging_study(space, {});
  Pipeline pipeline{study, {study, Subject::of(space, heuristics)}, {{start.weights}}};
  pipeline.starts = {{Metric::scalar, [](const Measured& first, Measured& made) {
                        made = first;
                        return true;
                      }}};
  pipeline.descend = [](Measured&, Metric, const auto&) { return true; };
  CHECK(search_and_choose(pipeline).weights() ==
        heuristics.make(Heuristic::betweenness, start.groups).weights);
}

TEST_CASE("bound reaches the known optimum of a star", "[design]") {
  // With k leaves it is 1 / (k + 1)^2, where every leaf has the centre's degree.
  const Design made =
      design(star_graph(7), {.objective = Objective::bound, .grouping = Grouping::edges});
  CHECK(value_of(made) == near(1.0 / 49, 2e-3));
}

TEST_CASE("ratio reaches the known optimum of a path of four", "[design]") {
  // For conductances 1, t and 1 the ends are 1 + t -+ sqrt(1 + t^2), and the mean degree 2 + t.
  const auto loss = [](double t) {
    return -square(1 + t - std::hypot(1, t)) / ((1 + t + std::hypot(1, t)) * (2 + t));
  };
  const Minimum optimum = golden_section(loss, 0.5, 5, 60);
  const Design made =
      design(path_graph(4), {.objective = Objective::ratio, .grouping = Grouping::edges});
  CHECK(value_of(made) == near(-optimum.value, 1e-6));
  CHECK(made.weights[2] / made.weights[0] == near(optimum.at, 1e-3));
}

TEST_CASE("smoothing reaches the known optimum of a path of four", "[design]") {
  const auto trace = [](double t) {
    const double root = std::hypot(1, t);
    return std::pow(2 + t, 3) *
           (std::pow(1 + t - root, -3) + std::pow(2, -3) + std::pow(1 + t + root, -3));
  };
  const Weighting start = uniform(path_graph(4));
  const Rig rig(start);
  Vector weights = start.weights;
  smooth({start.groups, rig.topology}, Vector(4, 1), 60, weights);
  CHECK(weights[2] / weights[0] == near(golden_section(trace, 0.5, 5, 60).at, 1e-3));
}

TEST_CASE("refinement gains on the smooth start, and holds a fixed theta", "[design]") {
  const Network network = geometric_graph(40, 6, 3);
  Weighting smoothed = uniform(network, Grouping::greedy);
  const Rig rig(smoothed);
  smooth({smoothed.groups, rig.topology}, Vector(network.node_count(), 1), 30, smoothed.weights);
  CHECK(design(network).iterations < 0.9 * design(network, {.weights = smoothed}).iterations);
  const Design plain = design(network, {.theta = 0.5});
  CHECK(plain.theta == 0.5);
  CHECK(plain.iterations < 0.98 * design(network, {.weights = smoothed, .theta = 0.5}).iterations);
}

TEST_CASE("no spectral design is worse than a heuristic", "[design]") {
  Random random(2);
  for (const Network& network :
       {path_graph(2), complete(9), star_graph(40), random_network(45, 20, random)}) {
    for (const Objective objective :
         {Objective::bound, Objective::ratio, Objective::connectivity}) {
      const Design made =
          design(network, {.objective = objective, .grouping = Grouping(random.below(3))});
      REQUIRE(made.baselines.size() >= 2);
      // Only the random network leaves something to gain on every objective.
      const double margin = network.node_count() == 45 ? 1.1 : 1 - 1e-8;
      for (const Baseline& rival : made.baselines) {
        CHECK(value_of(made) >=
              margin * objective_value(objective,
                                       {rival.lambda2, rival.lambda_max, rival.max_degree, 1}));
      }
    }
  }
}

TEST_CASE("tuning finds what a fine grid finds", "[design]") {
  const Weighting start = uniform(two_cluster_graph(15, 2));
  Rig rig(start);
  const Vector& weights = start.weights;
  const Conditions conditions;
  AveragingTrials trials(rig.topology, weights,
                         {{conditions.curvature},
                          sampling_for(rig.topology, conditions, 1).problems,
                          rig.context.random(Stream::validation)});
  double best = infinity;
  for (int step = 0; step < 60; ++step) {
    best = std::min(best, measure(trials, {std::pow(1.05, step), 0.5}, {}).score);
  }
  const DesignSpace space{start.groups, rig.topology};
  const auto tuned = [&](const SolveOptions& held) {
    Measured found{{{weights}}};
    tune(averaging_study(space, {{held.theta}}), found, held.gamma);
    found.measurement = measure(trials, found.parameters, {});
    return found;
  };
  const Measured plain = tuned({.theta = 0.5});
  CHECK(plain.score() <= 1.01 * best);
  double best_relaxed = infinity;
  for (int step = 0; step < 60; ++step) {
    for (const double theta : {0.85, 0.88, 0.91, 0.94, 0.96, 0.98, 0.99}) {
      const double gamma = plain.parameters.gamma * std::pow(1.02, step - 30);
      best_relaxed = std::min(best_relaxed, measure(trials, {gamma, theta}, {}).score);
    }
  }
  CHECK(tuned({}).score() <= 1.005 * best_relaxed);
  CHECK(tuned({.gamma = plain.parameters.gamma}).score() < 0.8 * best);
}

TEST_CASE("the default design beats the heuristics, and does not overfit", "[design]") {
  const Network network = geometric_graph(40, 6, 3);
  const Design made = design(network);
  CHECK(made.status == Status::converged);
  for (const Baseline& rival : made.baselines) CHECK(made.iterations < 0.95 * rival.iterations);
  const auto count_to = [&](double tolerance) {
    return verify(network, {.weights = {made.weighting()}, .tolerance = tolerance})
        .contenders.back()
        .iterations;
  };
  CHECK(count_to(1e-10) <= 2.2 * count_to(1e-6));
}

TEST_CASE("each option of a design takes effect", "[design]") {
  const Network network = two_cluster_graph(11, 3);
  const Design plain = design(network, {.grouping = Grouping::edges});
  CHECK(plain.groups.size() == 10);
  CHECK(plain.weights[0] != plain.weights[1]);

  for (const Objective objective : {Objective::iterations, Objective::bound}) {
    const Design symmetric =
        design(network, {.objective = objective, .grouping = Grouping::edges, .symmetric = true});
    for (int k = 0; k < 20; k += 2) CHECK(symmetric.weights[k] == symmetric.weights[k + 1]);
  }
  const Design steep = design(network, {.grouping = Grouping::edges, .curvature = {100, 500}});
  CHECK(steep.gamma == near(100 * plain.gamma, 0.05));

  const Weighting own = make_weights(network, Heuristic::betweenness);
  CHECK(design(network, {.weights = own}).weights == own.weights);
  CHECK(design(network, {.grouping = Grouping::edges, .control = {.seed = 2}}).weights !=
        plain.weights);
}

TEST_CASE("curvature per node shapes the design", "[design]") {
  Vector q(12, 1);
  q[0] = 50;
  const Curvature range = Curvature::per_node(q, scaled(q, 2));
  const Design aware = design(cycle_graph(12), {.grouping = Grouping::edges, .curvature = range});
  const Design blind =
      design(cycle_graph(12), {.curvature = range, .weights = uniform(cycle_graph(12))});
  CHECK(aware.iterations < 0.8 * blind.iterations);
  CHECK(aware.certified_rate == near(rate(aware.weighting()).certified_rate));
}

TEST_CASE("symmetric weights are searched as such", "[design]") {
  // The ends of a link want different weights, so a count from before they were tied would be too
  // low.
  const Vector q{1, 60, 1, 60, 1, 60, 1};
  const Conditions conditions{{}, Curvature::per_node(q, scaled(q, 2))};
  const Weighting start = uniform(path_graph(7));
  const Rig rig(start);
  Measured best{{{start.weights}, {60, 0.9}}, {.score = 80}};
  NetworkSubject subject({start.groups, rig.topology, true}, conditions);
  refine(subject, {}, best);
  const DesignSpace space{start.groups, rig.topology};
  CHECK(test(averaging_study(space, conditions), best).mean() == near(best.score(), 0.07));
}

TEST_CASE("a stop returns a usable design", "[design][threads]") {
  const Network network = grid_graph(12);
  for (const Objective objective : {Objective::iterations, Objective::ratio}) {
    const Design stopped = design(
        network,
        {.objective = objective, .control = {.progress = [](const Progress&) { return false; }}});
    CHECK(stopped.status == Status::interrupted);
    const Design late = design(network, {.objective = objective, .time_limit = 1e-9});
    CHECK(late.status == Status::time_limit);
    const double unhurried =
        design(network, {.weights = uniform(network, Grouping::greedy)}).iterations;
    for (const Design& made : {stopped, late}) {
      const Race race = verify(network, {.weights = {made.weighting()}, .runs = 2});
      CHECK(race.contenders.back().iterations < 2 * unhurried);
    }
  }
}

TEST_CASE("calls from several threads give what one call gives", "[design][threads]") {
  const Network network = barbell_graph(4, 2);
  const auto job = [&] { return design(network).weights; };
  std::array<std::future<Vector>, 3> running;
  for (auto& result : running) result = std::async(std::launch::async, job);
  const Vector expected = job();
  for (auto& result : running) CHECK(result.get() == expected);
}

TEST_CASE("penalties can be read node by node", "[design]") {
  Weighting weighting = uniform(path_graph(3));
  CHECK_THROWS_WITH(node_penalties(weighting), mentions("gamma"));
  weighting.weights = {1, 2, 3, 4};
  weighting.gamma = 10;
  const auto middle = node_penalties(weighting)[1];
  REQUIRE(middle.size() == 2);
  CHECK((middle[0].group == 0 && middle[0].value == 20 && middle[1].group == 1 &&
         middle[1].value == 30));
}

}  // namespace edgetune::tests
