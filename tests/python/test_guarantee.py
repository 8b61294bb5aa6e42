"""Runs on costs that are not quadratic stay within the global rate, from a far start."""

import edgetune
import networkx as nx
import numpy as np
import pytest
from scipy.special import expit

ALPHA, BETA = 1.0, 5.0
GRAPH = nx.karate_club_graph()


def kinked(random):
    """The curvature is alpha on one side of the optimum, which is 0, and beta on the other."""
    side = random.choice([-1, 1], len(GRAPH))
    return lambda pull, d: pull / (d + np.where(side * pull > 0, ALPHA, BETA))


def logistic(random):
    """A ridge of alpha, and a logistic loss whose curvature reaches beta - alpha."""
    offset = random.normal(0, 2, len(GRAPH))

    def step(pull, d):
        low, high = pull / (d + ALPHA), pull / (d + BETA)
        for _ in range(60):
            x = (low + high) / 2
            # expit(offset + x) - expit(offset), without cancellation.
            rise = expit(offset + x) * expit(-offset) * -np.expm1(-x.clip(-700))
            is_past = np.sign(pull) * ((d + ALPHA) * x + 4 * (BETA - ALPHA) * rise - pull) > 0
            low, high = np.where(is_past, x, low), np.where(is_past, high, x)
        return x

    return step


def errors(design, step, random, iterations):
    penalties = design.to_scipy().toarray()
    d, mixing = penalties.sum(1), penalties / penalties.sum(0) @ penalties.T
    v, y = d * random.normal(0, 30, len(d)), np.zeros(len(d))
    for _ in range(iterations):
        x = step(v - y, d)
        yield np.linalg.norm(x)
        v += 2 * design.theta * (mixing @ x - v)
        y += 2 * design.theta * (d * x - mixing @ x)


@pytest.mark.parametrize("cost", [kinked, logistic])
@pytest.mark.parametrize("grouping", ["greedy", "edges"])
def test_no_run_is_slower_than_the_global_rate(cost, grouping):
    design = edgetune.design(GRAPH, grouping=grouping)
    assert design.global_gap > design.certified_gap
    random = np.random.default_rng(0)
    length = int(20 / design.global_gap)
    slowest = 0
    for _ in range(10):
        run = np.array(list(errors(design, cost(random), random, length)))
        envelope = run[0] * design.global_rate ** np.arange(length)
        assert (run < 10 * envelope + 1e-13 * run[0]).all()
        slowest = max(slowest, (run[length // 2] / run[0]) ** (2 / length))
    assert 1 - slowest < 3 * design.global_gap  # So the bound says something.


def test_a_race_has_the_same_guarantee_as_rate():
    race = edgetune.verify(GRAPH, "uniform", groupings=["edges"], effort="low")
    row = next(one for one in race.contenders if one.kind == "uniform")
    alone = edgetune.rate(GRAPH, grouping="edges", gamma=row.published_gamma, theta=row.theta)
    assert row.global_gap == pytest.approx(alone.global_gap, rel=0.02)
    assert "guaranteed" in str(race) and "for smooth costs" in str(alone)


def test_where_it_would_take_long_the_certificate_stands_in():
    design = edgetune.design(edgetune.generate("grid", 40), effort="low", no_baselines=True)
    assert np.isnan(design.global_rate) and design.certified_rate < 1
    assert "for quadratics" in str(design) and design.status != "numerical_failure"


def test_no_guarantee_is_shown_where_none_was_asked_for():
    assert "guaranteed" not in str(edgetune.rate(GRAPH, certify=False))
