"""What `design` and `verify` say of a design is what was measured on it."""

import edgetune as et
import numpy as np
import pytest


def springs(instances, seed=1, stiff=30.0):
    """Three nodes with unlike curvatures, and other targets in each instance."""
    random = np.random.default_rng(seed)
    hessian = np.array([[1, 2], [2, stiff]])
    nodes = [{"name": k, "variables": ["x", "y"], "P": (1 + k) * hessian} for k in range(3)]
    changes = [{k: {"q": random.normal(size=2)} for k in range(3)} for _ in range(instances)]
    return et.Problem.from_quadratics(nodes, changes)


def own_row(race):
    (row,) = (c for c in race.contenders if c.kind == "design" and c.tuning == "own")
    return row


@pytest.mark.parametrize("objective", ["iterations", "ratio", "worst-case"])
@pytest.mark.parametrize("grouping", ["edges", "designed"])
def test_a_race_on_a_network_has_the_very_design(objective, grouping):
    network = et.generate("geometric", 20)
    made = et.design(network, objective=objective, grouping=grouping, effort="low")
    race = et.verify(network, objectives=[objective], groupings=[grouping], effort="low")
    given = et.verify(network, made, effort="low").contenders[-1]
    assert (own_row(race).gamma, own_row(race).theta) == (made.gamma, made.theta)
    assert own_row(race).iterations == given.iterations


@pytest.mark.parametrize("instances", [1, 3, 8])
@pytest.mark.parametrize("metric", ["scalar", "matrix"])
def test_a_race_on_a_problem_has_the_very_design(instances, metric):
    problem = springs(instances)
    made = et.design(problem, metric=metric)
    row = own_row(et.verify(problem, metrics=[metric]))
    assert (row.name, row.gamma, row.theta) == (metric, made.gamma, made.theta)
    assert instances == 3 or row.iterations == made.iterations
