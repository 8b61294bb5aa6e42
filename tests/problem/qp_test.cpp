#include "helpers/fixtures.hpp"
#include "problem/qp/interior_point.hpp"
#include "problem/qp/node_solver.hpp"
#include "problem/qp/rounding.hpp"

namespace edgetune::tests {
namespace {

/// Boxed, with a P of that rank, and rows that all pass through or near one feasible point. Every
/// third row repeats the one before it.
Quadratic random_qp(int size, int rank, int rows, Random& random) {
  Block factor(rank, size);
  fill_randomly(factor, random);
  const Block hessian = gram(factor, factor, Context());
  SparseMatrix P;
  SparseMatrix A;
  Quadratic qp{nullptr, Vector(size), nullptr, Vector(size, -2), Vector(size, 2)};
  Vector point(size);
  for (int a = 0; a < size; ++a) {
    for (int b = a; b < size; ++b) add_entry(P, a, b, hessian[a][b]);
    add_entry(A, a, a, 1);
    qp.q[a] = 3 * random.normal();
    point[a] = random.uniform(-1, 1);
  }
  Vector normal(size);
  for (int row = 0; row < rows; ++row) {
    if (row % 3 != 2) std::ranges::generate(normal, [&] { return random.normal(); });
    for (int c = 0; c < size; ++c) add_entry(A, size + row, c, normal[c]);
    const double value = dot(normal, point);
    qp.l.push_back(row < 3 ? value : -infinity);
    qp.u.push_back(row < 3 || row % 2 == 0 ? value : value + 0.3);
  }
  qp.P = std::make_shared<SparseMatrix>(P);
  qp.A = std::make_shared<SparseMatrix>(A);
  return qp;
}

Condensed condense(const Quadratic& qp, const std::vector<int>& shared) {
  Context context;
  return {qp, shared, std::make_shared<Coordinates>(qp, shared, context), {}};
}

Quadratic qp_of(SparseMatrix P, Vector q, SparseMatrix A, Vector l, Vector u) {
  return {std::make_shared<SparseMatrix>(std::move(P)), std::move(q),
          std::make_shared<SparseMatrix>(std::move(A)), std::move(l), std::move(u)};
}

}  // namespace

TEST_CASE("a projection onto a box clips, from any active set", "[problem]") {
  Projection box(diagonal_matrix(Vector{1, 2, 4}), {-1, -2, -4}, {1, 2, infinity});
  Random random(1);
  Context context;
  for (int trial = 0; trial < 50; ++trial) {
    const Vector c{2 * random.normal(), 2 * random.normal(), 2 * random.normal()};
    Vector w(3);
    CHECK(box.project(c, w, context) == 0);
    CHECK(w[0] == near(std::clamp(c[0], -1.0, 1.0)));
    CHECK(w[1] == near(std::clamp(c[1], -1.0, 1.0)));
    CHECK(w[2] == near(std::max(c[2], -1.0)));
  }
}

TEST_CASE("warm local steps equal the interior-point method", "[problem]") {
  const int rank = GENERATE(0, 3, 9);
  Random random(rank);
  Context context;
  const std::vector<int> shared{1, 4, 6};
  for (int trial = 0; trial < 15; ++trial) {
    const Quadratic qp = random_qp(9, rank, 12, random);
    const Condensed condensed = condense(qp, shared);
    REQUIRE(condensed.infeasibility(context) < finest_rounding);
    NodeSolver solver(condensed, Vector(3, 1), 1, context);
    const Vector penalty{0.1, 1, 20};
    solver.set_penalty(penalty);
    for (int step = 0; step < 6; ++step) {
      const Vector pull{random.normal(), 3 * random.normal(), 20 * random.normal()};
      Vector x(3);
      solver.minimize(pull, x);

      Quadratic whole = qp;
      SparseMatrix P = *qp.P;
      for (int c = 0; c < 3; ++c) {
        add_entry(P, shared[c], shared[c], penalty[c]);
        whole.q[shared[c]] -= pull[c];
      }
      whole.P = std::make_shared<SparseMatrix>(P);
      const Vector expected = solve_by_interior_point(whole, random, context).value_or(Vector());
      REQUIRE(expected.size() == 9);
      for (int c = 0; c < 3; ++c) CHECK(std::abs(x[c] - expected[shared[c]]) < 1e-6);
      CHECK(whole.cost(solver.values()) == near(whole.cost(expected), 1e-7));
    }
  }
}

TEST_CASE("a private variable with a linear cost gets to its optimum under any penalty",
          "[problem]") {
  // x is shared. -3 s - t is least at s = 8 and t = 2, for 2 <= s <= 8 and s + t <= 10 + x.
  const Quadratic qp =
      qp_of({}, {0, -3, -1}, {{0, 1, 1, 1}, {1, 0, 1, 2}, {1, -1, 1, 1}}, {2, -infinity}, {8, 10});
  const Condensed condensed = condense(qp, {0});
  Context context;
  NodeSolver solver(condensed, Vector{1}, 1, context);
  Vector x(1);
  for (const double penalty : {1e-6, 1.0, 1e6, 1e10}) {
    solver.set_penalty(Vector{penalty});
    solver.minimize(Vector{0}, x);
    CHECK(x[0] == near(1 / penalty, 1e-5));
    CHECK(solver.values()[1] == near(8, 1e-8));
    CHECK(solver.values()[2] == near(2 + x[0], 1e-8));
  }
  CHECK_THROWS_WITH(solver.set_penalty(Vector{1e16}), mentions("rounding hides"));
}

TEST_CASE("a node is infeasible or unbounded only when it is", "[problem]") {
  Context context;
  const SparseMatrix sum_and_each{{0, 0, 1, 2}, {0, 1, 0, 1}, {1, 1, 1, 1}};
  const auto with_sum = [&](double low, double high) {
    return condense(qp_of({}, {0, 0}, sum_and_each, {low, 0, 0}, {high, 1, 1}), {0});
  };
  CHECK(with_sum(2, 2).infeasibility(context) < finest_rounding);
  CHECK(with_sum(2.001, 2.001).infeasibility(context) > 1e-4);
  CHECK(with_sum(2.001, 3).infeasibility(context) > 1e-4);

  const auto falling = [](double slope, const std::vector<int>& shared) {
    return condense(qp_of({{0}, {0}, {1}}, {0, slope}, {{0}, {1}, {1}}, {0}, {infinity}), shared);
  };
  CHECK(falling(-1, {0}).is_unbounded(context));
  CHECK_FALSE(falling(1, {0}).is_unbounded(context));
  CHECK_FALSE(falling(-1, {1}).is_unbounded(context));  // The penalty holds a shared variable.
}

TEST_CASE("semidefinite means that, in any units", "[problem]") {
  CHECK(semidefinite_lift({{0, 0, 1}, {0, 1, 1}, {1e8, 1, 1e-8}}, 3) == 0);
  CHECK_FALSE(semidefinite_lift({{0, 0, 1}, {0, 1, 1}, {1e4, 1.01, 1e-4}}, 2));
  CHECK_FALSE(semidefinite_lift({{0}, {1}, {1e-3}}, 2));
  CHECK(semidefinite_lift({}, 2) == 0);
  const double lift =
      semidefinite_lift({{0, 0, 1}, {0, 1, 1}, {100, 1.000001, 0.01}}, 2).value_or(0);
  CHECK((lift > 1.9e-6 && lift < 4.1e-6));
}

}  // namespace edgetune::tests
