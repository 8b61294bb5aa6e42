#include <set>

#include "design/problem/figures.hpp"
#include "design/problem/search.hpp"
#include "evaluate/averaging_study.hpp"
#include "evaluate/comparison.hpp"
#include "helpers/fixtures.hpp"

namespace edgetune::tests {
namespace {

/// Two nodes with the curvatures 1 and `stiff` on x and y, and other targets in each instance.
ConsensusProblem springs_with(int instances, double stiff, int seed = 1) {
  const SparseMatrix P{{0, 1}, {0, 1}, {1, stiff}};
  Random random(seed);
  std::vector<std::vector<QuadraticNode>> changes(instances);
  for (auto& change : changes) {
    for (const char* name : {"a", "b"})
      change.push_back({.name = name, .q = {random.normal(), stiff * random.normal()}});
  }
  return ConsensusProblem::from_quadratics({{"a", {"x", "y"}, P}, {"b", {"x", "y"}, P}}, changes);
}

Measurement counted_as(const std::vector<int>& counts) {
  Measurement made{Set::test};
  for (const int iterations : counts) made.runs.push_back({true, iterations});
  made.score = made.mean();
  return made;
}

const Score& rival_of(const ProblemDesign& made, Kind kind) {
  return *std::ranges::find(made.baselines, kind, &Score::kind);
}

}  // namespace

TEST_CASE("the three sets never overlap, and use every instance", "[evaluate]") {
  const int instances = GENERATE(1, 2, 3, 4, 8, 30);
  const ConsensusProblem problem = springs_with(instances, 1);
  Context context;
  const std::vector<Split> splits = plan_splits(ProblemData::of(problem), false, context);
  std::multiset<int> tested;
  for (const Split& split : splits) {
    const auto& [training, validation, test] =
        std::tie(split.training, split.validation, split.test);
    std::vector<int> all = training;
    for (const auto& set : {validation, test}) all.insert(all.end(), set.begin(), set.end());
    std::ranges::sort(all);
    CHECK(all == indices(instances));
    CHECK_FALSE(validation.empty());
    CHECK(training.empty() == (instances < 16));
    tested.insert(test.begin(), test.end());
  }
  const bool is_cross_validated = instances == 2 || instances == 3;
  CHECK(count(splits) == (is_cross_validated ? instances + 1 : 1));
  CHECK(count(tested) == (is_cross_validated ? instances : instances / 4));
}

TEST_CASE("the test instances report, and have no say in the design", "[evaluate]") {
  const ConsensusProblem problem = springs_with(5, 100);
  const auto tested_on = [&](const ConsensusProblem& test) {
    ProblemDesign made = design(problem, {.theta = 0.5, .effort = Effort::low, .test = test});
    double total = 0;
    for (int k = 0; k < test.instance_count(); ++k)
      total += solve(made.weighting(), test, {.instance = k}).iterations;
    CHECK(made.iterations == near(total / test.instance_count()));
    CHECK(made.held_back == test.instance_count());
    return made;
  };
  const ProblemDesign first = tested_on(springs_with(3, 100, 2));
  const ProblemDesign second = tested_on(springs_with(7, 10, 3));
  CHECK((first.weights == second.weights && first.shared == second.shared &&
         first.gamma == second.gamma));
  CHECK(first.baselines.at(0).gamma == second.baselines.at(0).gamma);
  CHECK(second.iterations > first.iterations_interval[1]);
  const auto other = ConsensusProblem::from_quadratics({{"a", {"x"}}, {"b", {"x"}}});
  CHECK_THROWS_WITH(design(problem, {.test = other}), mentions("differ in their variables"));
}

TEST_CASE("three instances are each counted by a design without them", "[evaluate]") {
  const ProblemDesign made = design(springs_with(3, 100), {.effort = Effort::low});
  CHECK((made.held_back == 3 && made.variations == 0 && made.arrived));
  CHECK_THAT(made.notes.at(0), mentions("made without it"));
}

TEST_CASE("each rival does what it is known for, at every effort", "[evaluate]") {
  const ProblemDesign made =
      design(springs_with(8, 1e4), {.theta = 0.5, .effort = GENERATE(Effort::low, Effort::normal)});
  std::vector<Kind> kinds;
  for (const Score& rival : made.baselines) kinds.push_back(rival.kind);
  CHECK(kinds == std::vector{Kind::one_rho, Kind::balancing, Kind::scaled, Kind::anderson});
  // Equilibrated, the penalty equals the curvature, and halves the error in each iteration.
  CHECK(rival_of(made, Kind::scaled).iterations <= 22);
  // The iteration is linear with two distinct rates, which a few of Anderson's steps remove.
  CHECK(rival_of(made, Kind::anderson).iterations <= 10);
  CHECK(rival_of(made, Kind::one_rho).iterations > 500);
}

TEST_CASE("residual balancing recovers from a poor rho", "[evaluate]") {
  const ConsensusProblem problem = springs_with(2, 2);
  const ProblemData& data = ProblemData::of(problem);
  const BoundWeights groups = bind(data, make_weights(problem, Heuristic::uniform));
  Context context;
  InstanceSets sets(data, {.validation = {0, 1}}, nullptr, {}, context);
  const ProblemSubject subject(sets, groups, {}, false, context);
  Study study = subject.study({});
  study.limits.iterations = 100'000;
  for (const double gamma : {1e-3, 1e3}) {
    for (Candidate rule : residual_balancing(Subject::of(subject))) {
      rule.parameters.gamma = gamma;
      CHECK(validate(study, rule).score <
            validate(study, {rule.penalties, rule.parameters}).score / 20);
    }
  }
}

TEST_CASE("a rule acts on a network too", "[evaluate]") {
  const Weighting weighting = make_weights(path_graph(8), Heuristic::uniform);
  const Rig rig(weighting);
  const DesignSpace space{weighting.groups, rig.topology};
  const Study study = averaging_study(space, {}, 4);
  Candidate mended{{weighting.weights}, {1e-2, 0.5}};
  const double stuck = test(study, mended).mean();
  mended.adaptation = [](Whadmm& whadmm, int iterations) {
    if (iterations == 1) whadmm.change_gamma(5);
  };
  CHECK(test(study, mended).mean() < stuck / 20);
}

TEST_CASE("a gain's interval holds the true gain in 19 samples of 20", "[evaluate]") {
  const int size = GENERATE(2, 3, 6, 40);
  Random random(size);
  int held = 0;
  for (int sample = 0; sample < 1000; ++sample) {
    std::vector<int> ours;
    std::vector<int> theirs;
    for (int k = 0; k < size; ++k) {
      const double hardness = 200 * std::exp(0.5 * random.normal());
      ours.push_back(static_cast<int>(hardness * std::exp(0.2 * random.normal())));
      theirs.push_back(static_cast<int>(1.5 * hardness * std::exp(0.2 * random.normal())));
    }
    const auto [low, high] = compare(counted_as(ours), counted_as(theirs)).interval;
    held += static_cast<int>(low < 1.5 && 1.5 < high);
  }
  CHECK((held > 920 && held < 975));
}

TEST_CASE("a comparison says only what its problems show", "[evaluate]") {
  const auto finding = [](const std::vector<int>& ours, const std::vector<int>& theirs) {
    return compare(counted_as(ours), counted_as(theirs)).finding;
  };
  CHECK(finding({52}, {162}) == Finding::unknown);
  CHECK(finding({20, 38}, {50, 36}) == Finding::unknown);
  CHECK(finding({2, 2}, {3, 3}) == Finding::unknown);
  // The problems differ far more than the two sides do, and pairing sees through that.
  CHECK(finding({10, 100, 300, 1000}, {15, 148, 445, 1480}) == Finding::faster);
  CHECK(finding({15, 148, 445, 1480}, {10, 100, 300, 1000}) == Finding::slower);
  CHECK(finding({50, 60, 70, 80}, {51, 59, 71, 80}) == Finding::alike);

  Measurement given_up = counted_as({900, 1000, 1000});
  given_up.runs[2].converged = false;
  CHECK(compare(counted_as({9, 10, 11}), given_up).interval[1] == infinity);
  CHECK(compare(given_up, counted_as({2000, 2000, 2000})).finding == Finding::unknown);
  given_up.set = Set::validation;
  CHECK_THROWS_AS(compare(counted_as({9, 10, 11}), given_up), std::logic_error);
}

TEST_CASE("a worst case is compared on each side's hardest case", "[evaluate]") {
  const auto two_cases = [](const Vector& smooth, double score) {
    Measurement made{.set = Set::validation, .score = score, .cases = 2};
    for (const double iterations : smooth) made.runs.push_back({true, 0, iterations});
    return made;
  };
  const Measurement ours = two_cases({20, 90, 50, 95, 100, 105}, 100);
  const Measurement theirs = two_cases({100, 105, 110, 80, 10, 70}, 105);
  CHECK(compare(ours, theirs).finding == Finding::faster);
}

TEST_CASE("the interval holds both means, and grows with the spread", "[evaluate]") {
  const auto steady = interval_of(counted_as({50, 50}), counted_as({50, 50, 50, 50}), false, false);
  const auto spread = interval_of(counted_as({30, 70}), counted_as({20, 80, 35, 65}), false, false);
  CHECK((spread[0] < steady[0] && steady[0] < 50 && 50 < steady[1] && steady[1] < spread[1]));
  CHECK(interval_of(counted_as({50, 50}), counted_as({50}), true, false)[1] > 1.3 * steady[1]);
  CHECK(interval_of(counted_as({50, 50}), counted_as({50, 50, 50, 50}), false, true)[1] > 100);
  CHECK(interval_of(counted_as({200}), counted_as({50, 50, 50}), false, false)[1] > 200);
}

TEST_CASE("where one rho cannot be beaten, it is the result", "[evaluate]") {
  const ConsensusProblem alike = springs_with(8, 1);
  const DesignOptions options{.theta = 0.5, .effort = Effort::low};
  const ProblemDesign made = design(alike, options);
  CHECK(made.verdict.value_or(Verdict()).finding == Finding::alike);
  CHECK_THAT(report(alike, made, options).text,
             mentions("No design was faster than one rho") && mentions("Anderson acceleration"));
}

TEST_CASE("betweenness has one gamma, in design and in verify", "[evaluate]") {
  const Network network = two_cluster_graph(11, 2);
  const Effort effort = GENERATE(Effort::low, Effort::normal);
  const Design made = design(network, {.effort = effort});
  REQUIRE(made.baselines.size() == 3);
  const Baseline& theirs = made.baselines[1];
  const Weighting published = make_weights(network, Heuristic::betweenness);
  CHECK(theirs.gamma == near(theirs.published_gamma * sum(published.weights) / 11));
  const Race race = verify(network, {.weights = {made.weighting()}, .runs = 2, .effort = effort});
  CHECK((race.contenders.at(3).kind == Kind::betweenness &&
         race.contenders[3].tuning == Tuning::relaxed));
  CHECK(theirs.published_gamma == near(race.contenders[3].gamma, 1e-3));
}

TEST_CASE("without baselines there is only the design", "[evaluate]") {
  const Design made = design(path_graph(6), {.no_baselines = true});
  CHECK((made.baselines.empty() && std::isnan(made.worst_iterations) && made.iterations < 30));
  const ProblemDesign own =
      design(springs_with(8, 100), {.effort = Effort::low, .no_baselines = true});
  CHECK((own.baselines.empty() && own.iterations < 10 && own.search_iterations > 0));
}

}  // namespace edgetune::tests
