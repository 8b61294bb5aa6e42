"""Models from CVXPY and from LP files, against the same models solved whole."""

import pickle
from pathlib import Path

import cvxpy as cp
import edgetune as et
import numpy as np
import pytest


def whole(models):
    costs = [m.objective if isinstance(m.objective, cp.Minimize) else -m.objective for m in models]
    return cp.Problem(sum(costs), [row for m in models for row in m.constraints]).solve(cp.CLARABEL)


def values_of(found):
    return dict(zip(found.variables, found.solution, strict=True))


def test_what_reduces_to_a_qp_becomes_quadratics():
    flow, plan = cp.Variable(2, name="flow", nonneg=True), cp.Variable((2, 3), name="plan")
    own = [cp.Variable(name="own", bounds=[-1, 2]) for _ in range(2)]
    shape = cp.Variable((2, 2), name="shape", symmetric=True)
    price, goal = cp.Parameter(2, name="price"), cp.Parameter(value=3.0)
    target = np.arange(6).reshape(2, 3)
    models = {
        "a": cp.Problem(
            cp.Minimize(cp.sum(cp.huber(flow - goal)) + cp.sum_squares(plan - target) + own[0] + 7),
            [plan[:, 0] == flow],
        ),
        "b": cp.Problem(cp.Maximize(price @ flow - cp.norm1(plan) - cp.square(own[1] - 5) - goal)),
        "c": cp.Problem(cp.Minimize(cp.sum_squares(shape - plan[:, 1:]) + cp.abs(flow[0] - 1))),
    }
    prices = [np.array([1.0, -9]), np.array([4.0, 2])]
    problem = et.Problem.from_cvxpy(models, [{price: value} for value in prices])
    found = [et.solve(pickle.loads(pickle.dumps(problem)), instance=k) for k in range(2)]
    assert (price.value, flow.value, goal.value) == (None, None, 3)
    with pytest.warns(UserWarning, match="keeps no constants"):
        problem.write("quadratics.json")
    for price.value, solved in zip(prices, found, strict=True):
        assert solved.objective == pytest.approx(whole(models.values()), rel=1e-5)
        values = values_of(solved)
        assert values["plan[1,2]"] == pytest.approx(plan.value[1, 2], abs=1e-4)
        assert values["flow[1]"] == pytest.approx(flow.value[1], abs=1e-4)
        assert values["shape[0,1]"] == pytest.approx(shape.value[0, 1], abs=1e-4)
        assert (values["a.own"], values["b.own"]) == pytest.approx((-1, 2), abs=1e-4)


def test_any_other_convex_model_is_a_black_box():
    share, need = cp.Variable(2, name="share"), cp.Parameter(nonneg=True)
    models = {
        "user": cp.Problem(cp.Maximize(need * cp.sum(cp.log(share)))),
        "link": cp.Problem(cp.Maximize(-cp.sum_squares(share)), [share[0] <= 0.5]),
    }
    problem = et.Problem.from_cvxpy(models, [{need: 1}, {need: 2}])
    found = et.solve(problem, instance=1, gamma=3, theta=0.5, tolerance=1e-5)
    assert share.value is None
    assert found.solution == pytest.approx([0.5, 1], rel=1e-3)
    assert found.objective == pytest.approx(2 * np.log(0.5) - 1.25, rel=1e-3)


@pytest.mark.parametrize(
    ("cost", "cause"),
    [
        (lambda x: -cp.square(x), "not convex"),
        (lambda x: x + cp.Variable(name="on", boolean=True), "on is an integer"),
        (lambda x: x * cp.Parameter(name="price"), "price has no value"),
        (lambda x: x * cp.CallbackParam(lambda: cp.Parameter().value ** 2), "has no value"),
        (lambda x: cp.transforms.indicator([cp.FiniteSet(x, [0, 5])]), "integer choice"),
    ],
)
def test_a_model_is_refused_by_its_node(cost, cause):
    x = cp.Variable()
    models = {"good": cp.Problem(cp.Minimize(x**2)), "bad": cp.Problem(cp.Minimize(cost(x)))}
    with pytest.raises(ValueError, match=f"node 'bad'.*{cause}"):
        et.Problem.from_cvxpy(models)


def perspective_of_square(x):
    scale = cp.Variable(nonneg=True)
    return cp.perspective(cp.square(x), scale) + scale


def support_of_interval(x):
    point = cp.Variable(1)
    return cp.suppfunc(point, [cp.abs(point) <= 2])(cp.reshape(x, (1,), order="C"))


@pytest.mark.parametrize(
    ("cost", "solution", "objective"),
    [
        (lambda x: cp.square(x - 1), 2, 2),
        (lambda x: cp.transforms.indicator([x <= 0.5]), 0.5, 6.25),
        (perspective_of_square, 2, 5),  # Both of these are 2 |x|.
        (support_of_interval, 2, 5),
    ],
)
@pytest.mark.parametrize("shape", [(), (1,)])
def test_rarer_costs(cost, solution, objective, shape):
    x = cp.Variable(shape, name="x")
    models = {"a": cp.Problem(cp.Minimize(cost(x))), "b": cp.Problem(cp.Minimize((x - 3) ** 2))}
    found = et.solve(et.Problem.from_cvxpy(models), gamma=2, theta=0.5, tolerance=1e-5)
    assert x.value is None
    assert found.solution[found.variables.index("x[0]" if shape else "x")] == pytest.approx(
        solution, rel=1e-3
    )
    assert found.objective == pytest.approx(objective, rel=1e-3)


def test_parameters_that_no_expression_lists():
    x, scale = cp.Variable(name="x"), cp.Variable(nonneg=True)
    side, weight = cp.Parameter(value=1.0), cp.Parameter(nonneg=True, value=9.0)
    area = cp.CallbackParam(lambda: side.value**2)
    models = {
        "a": cp.Problem(cp.Minimize(cp.perspective(weight * cp.square(x), scale) + scale)),
        "b": cp.Problem(cp.Minimize(cp.square(x - area))),
    }
    problem = et.Problem.from_cvxpy(models, [{side: 3.0, weight: 4.0}, {side: 2.0, weight: 1.0}])
    assert (side.value, weight.value) == (1, 9)
    for instance, right in enumerate((7, 3)):  # It is side^2 - sqrt(weight).
        found = et.solve(problem, instance=instance, gamma=2, theta=0.5, tolerance=1e-5)
        assert values_of(found)["x"] == pytest.approx(right, rel=1e-3)


def test_a_long_horizon():
    x = state = cp.Variable(name="x")
    for _ in range(70):
        state = 1.0 * state + 0.1
    models = {"a": cp.Problem(cp.Minimize(state**2)), "b": cp.Problem(cp.Minimize(x**2))}
    assert et.solve(et.Problem.from_cvxpy(models)).objective == pytest.approx(24.5, rel=1e-5)


def test_names_never_join_variables():
    x, u, entry = cp.Variable(name="x"), cp.Variable(2, name="u"), cp.Variable(name="u[0]")
    helpers = cp.Variable(4, name="a.auxiliary")
    models = {
        "a": cp.Problem(cp.Minimize(cp.abs(x) + cp.sum_squares(u - 1))),
        "b": cp.Problem(cp.Minimize((x - 2) ** 2 + (entry - 5) ** 2 + cp.sum_squares(helpers - 9))),
    }
    found = et.solve(et.Problem.from_cvxpy(models))
    assert found.objective == pytest.approx(1.75, rel=1e-5)
    assert [values_of(found)[name] for name in ("u[0]", "u[0] (2)")] == pytest.approx([1, 5])


@pytest.mark.parametrize("fault", ["infeasible", "unbounded"])
def test_a_black_box_names_its_faulty_node(fault):
    x, own = cp.Variable(2), cp.Variable()
    rows = [own >= 2, own <= 1] if fault == "infeasible" else []
    models = {
        "good": cp.Problem(cp.Minimize(cp.sum_squares(x))),
        "bad": cp.Problem(cp.Minimize(cp.norm(x) + own), rows),
    }
    with pytest.raises(ValueError, match=f"node 'bad' in instance 0: its model is {fault}"):
        et.solve(et.Problem.from_cvxpy(models), gamma=2, theta=0.5)


def test_a_cone_as_a_constraint():
    x = cp.Variable(2, name="x")
    models = {
        "disc": cp.Problem(cp.Minimize(0), [cp.SOC(cp.Constant(1), x)]),
        "pull": cp.Problem(cp.Minimize(cp.sum_squares(x - [3, 4]))),
    }
    found = et.solve(et.Problem.from_cvxpy(models), gamma=2, theta=0.5, tolerance=1e-5)
    assert found.solution == pytest.approx([0.6, 0.8], rel=1e-3)


SELLER = "max\n obj: {} flow - own + 10 + [ -2 flow^2 ] / 2\nst\n c: own - flow >= 0\nend\n"
BUYER = """NAME buyer
OBJSENSE
    MAX
ROWS
 N obj
 L cap
COLUMNS
    own obj 1 cap 1
    flow obj 1 cap 1
RHS
    rhs cap 100
BOUNDS
 UP bnd own 2
QUADOBJ
    flow flow -2
ENDATA
"""


def test_lp_and_mps_files():
    for name, text in ("a.lp", SELLER.format(8)), ("a2.lp", SELLER.format(4)), ("b.QPS", BUYER):
        Path(name).write_text(text)
    files = {"seller": "a.lp", "buyer": Path("b.QPS")}
    problem = et.Problem.from_files(files, [{}, {"seller": "a2.lp"}], shared=["flow"])
    # The total is price * flow - 2 flow^2 + 12, which is largest at a quarter of the price.
    for instance, price in enumerate((8, 4)):
        found = et.solve(problem, instance=instance)
        assert values_of(found)["flow"] == pytest.approx(price / 4, rel=1e-5)
        assert values_of(found)["buyer.own"] == pytest.approx(2)
        assert found.objective == pytest.approx(price**2 / 8 + 12, rel=1e-5)
    assert et.Problem.from_files(files).variables == ["flow", "own"]

    Path("a2.lp").write_text(SELLER.format(4).replace("end", "general\n own\nend"))
    with pytest.raises(ValueError, match="a2.lp: the column 'own' is an integer"):
        et.Problem.from_files(files, [{"seller": "a2.lp"}])
    with pytest.raises(ValueError, match="no two files have that column"):
        et.Problem.from_files(files, shared=["flw"])


def test_the_habits_of_pulp_and_pyomo():
    rows = "ROWS\n N gain\n L most\nCOLUMNS\n x gain {} most 1\nRHS\n RHS most 4\nENDATA\n"
    for name, gain in ("a", 3), ("b", -1):
        Path(f"{name}.mps").write_text("*SENSE:Maximize\nNAME m\n" + rows.format(gain))
        Path(f"{name}.lp").write_text(
            "\\* Source Pyomo model *\\\nmin\n x1: x2 + ONE_VAR_CONSTANT\nst\n c: x2 >= 1\nend\n"
        )
    found = et.solve(et.Problem.from_files({"a": "a.mps", "b": "b.mps"}))
    assert found.objective == pytest.approx(8, rel=1e-4)
    with pytest.warns(UserWarning, match="symbolic_solver_labels"):
        numbered = et.Problem.from_files({"a": "a.lp", "b": "b.lp"})
    assert "b.ONE_VAR_CONSTANT" in numbered.variables


def test_models_that_were_solved_before():
    x, width = cp.Variable(2, name="x"), cp.Parameter(nonneg=True, value=9.0)
    models = {
        "a": cp.Problem(cp.Minimize(cp.sum(cp.huber(x, width))), [x >= -5]),
        "b": cp.Problem(cp.Minimize(cp.sum_squares(x - [4, -2]))),
    }
    whole(models.values())
    models["b"].solve()
    found = et.solve(et.Problem.from_cvxpy(models, [{width: 0.5}]))
    assert (width.value, x.value) == (9, pytest.approx([4, -2]))
    assert [values_of(found)[f"x[{k}]"] for k in (0, 1)] == pytest.approx([3.5, -1.5], rel=1e-4)


def test_an_optimum_on_the_edge_of_a_domain_has_its_cost():
    x = cp.Variable(2, name="x")
    costs = cp.sum(cp.power(x, 1.5)), cp.sum_squares(x - [1, -2])
    models = {k: cp.Problem(cp.Minimize(cost)) for k, cost in enumerate(costs)}
    found = et.solve(et.Problem.from_cvxpy(models), gamma=1, tolerance=1e-4)
    root = (73**0.5 - 3) / 8  # Of x[0], from 1.5 root + 2 (root^2 - 1) = 0. And x[1] is 0.
    assert found.objective == pytest.approx(root**3 + (root**2 - 1) ** 2 + 4, rel=1e-3)


@pytest.mark.parametrize("metric", ["diagonal", "matrix"])
def test_one_rho_on_the_scaled_variables_is_the_design(metric):
    design = et.design("data/tanks.json", symmetric=True, metric=metric, theta=0.5)
    scaling = design.scaling(4)
    for group in range(len(design.groups)):
        names = design.shared_in(group).variables
        if metric == "matrix":
            root = np.array([[scaling[a, b] for b in names] for a in names])
        else:
            root = np.diag([scaling[name] for name in names])
            assert [design.by_variable()[x] for x in names] == pytest.approx(
                4 * root.diagonal() ** 2
            )
        for penalty in design.penalty_matrices(group).values():
            assert 4 * root.T @ root == pytest.approx(penalty)


def test_a_variable_with_several_penalties_has_no_one():
    design = et.make_weights("data/tanks.json", "uniform")
    uneven = et.design("data/tanks.json", weights=np.arange(1, len(design.weights) + 1))
    with pytest.raises(ValueError, match="several penalties.*symmetric=True"):
        uneven.by_variable()
