#include "dense/small_matrix.hpp"
#include "design/spectral/search_point.hpp"
#include "helpers/fixtures.hpp"

namespace edgetune::tests {

TEST_CASE("each form of a search's variables has its chain rule", "[design]") {
  using Form = SearchPoint::Form;
  Random random(1);
  const Weighting start = random_weights(random_network(9, 5, random), Grouping::greedy, 1, random);
  const Form form = GENERATE(Form::roots, Form::roots_of_shares, Form::any_sign);
  const SearchPoint point(start.groups, start.weights, form);
  Vector slopes(start.weights.size());
  for (double& slope : slopes) slope = random.normal();
  const auto linear = [&](const Vector& x) { return dot(slopes, point.weights_at(x)); };
  CHECK(gradient_error(linear, point.values, point.gradient_at(point.values, slopes)) < 1e-6);
  const Vector expected =
      form == Form::roots_of_shares ? levelled(start.groups, start.weights) : start.weights;
  CHECK(point.weights_at(point.values)[3] == near(expected[3], 1e-7));
}

TEST_CASE("more effort buys fewer iterations, and the least still beats uniform weights",
          "[design]") {
  const Network network = geometric_graph(300, 8, 2);
  const Design low = design(network, {.effort = Effort::low});
  CHECK(low.status == Status::effort_limit);
  CHECK(low.iterations < 0.85 * low.baselines.at(0).iterations);
  // The matched tree takes no effort, so it is kept out of this.
  CHECK(design(network, {.redundant = true}).iterations <
        0.9 * design(network, {.effort = Effort::low, .redundant = true}).iterations);
}

TEST_CASE("on a large network, bound holds every degree level", "[design]") {
  const Design made =
      design(geometric_graph(6000, 10, 1),
             {.objective = Objective::bound, .grouping = Grouping::edges, .effort = Effort::low});
  const Baseline& plain = made.baselines.at(0);
  CHECK(made.max_degree == near(made.mean_degree));
  CHECK(square(made.lambda2) / made.lambda_max / made.max_degree >
        3 * square(plain.lambda2) / plain.lambda_max / plain.max_degree);
}

}  // namespace edgetune::tests
