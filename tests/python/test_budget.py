"""A fixed number of iterations, against plain ADMM in NumPy."""

import math

import edgetune
import numpy as np
import pytest

NAMES = [f"x{k}" for k in range(4)]
PLAIN = {"symmetric": True, "metric": "diagonal", "theta": 0.5}


def sequence(seed, steps=24):
    """Three nodes share all variables, and their linear costs drift."""
    fixed, random = np.random.default_rng(0), np.random.default_rng(seed)
    factors = fixed.normal(size=(3, 5, 4)) * [1, 5, 0.3, 2]
    H = factors.transpose(0, 2, 1) @ factors
    q = random.normal(size=(3, 4)) + np.cumsum(0.3 * random.normal(size=(steps, 3, 4)), axis=0)
    nodes = [{"name": i, "variables": NAMES, "P": H[i]} for i in range(3)]
    instances = [{i: {"q": one[i]} for i in range(3)} for one in q]
    return edgetune.Problem.from_quadratics(nodes, instances), H, q


def error_after(budget, rho, H, q, is_warm):
    z, y, miss, size = np.zeros(4), np.zeros((3, 4)), 0, 0
    for number, linear in enumerate(q):
        is_first = is_warm and number == 0
        z, y = (z, y) if is_warm else (0 * z, 0 * y)
        for _ in range(500 if is_first else budget):
            x = np.linalg.solve(H + np.diag(rho), (rho * z - y - linear)[..., None])[..., 0]
            z = x.mean(0)
            y = y + rho * (x - z)
        best = np.linalg.solve(H.sum(0), -linear.sum(0))
        if not is_first:
            miss, size = miss + np.sum((x - best) ** 2), size + 3 * best @ best
    return math.sqrt(miss / size)


@pytest.mark.parametrize("start", ["cold", "warm"])
def test_the_error_is_that_of_a_plain_loop_and_beats_any_rho(start):
    test, H, q = sequence(2)
    made = edgetune.design(sequence(1)[0], budget=6, start=start, test=test, **PLAIN)
    rho = np.array([made.by_variable()[name] for name in NAMES])
    assert made.budget_error == pytest.approx(error_after(6, rho, H, q, start == "warm"), 1e-5)

    def least_error(rhos, q):
        return min(error_after(6, np.full(4, one), H, q, start == "warm") for one in rhos)

    grid, seen = np.geomspace(0.1, 100, 30), sequence(1)[2]
    assert made.budget_error < least_error(grid, q)
    assert least_error([made.baselines[0].gamma], seen) < 1.05 * least_error(grid, seen)
    rival = next(row for row in made.baselines if row.name == made.verdict.rival)
    assert made.verdict.gain == pytest.approx(rival.budget_error / made.budget_error)
    assert math.isnan(made.payback_solves)


def test_a_network_designed_for_its_budget_wins_the_race_there():
    network, pairs = edgetune.generate("geometric", 150, 6), {"grouping": "edges"}
    short, usual = edgetune.design(network, budget=8, **pairs), edgetune.design(network, **pairs)
    race = edgetune.verify(network, [short, usual], budget=8)
    own = [row.budget_error for row in race.contenders if row.tuning == "own"]
    assert own[0] == pytest.approx(short.budget_error, 0.1)
    assert own[0] < 0.6 * own[1]
    assert own[0] < min(row.budget_error for row in race.contenders if row.kind != "given")
    assert {row.iterations for row in race.contenders} == {8}
    assert "times as accurate as" in short.report.text


def test_a_solve_spends_its_budget_and_says_how_far_it_got(edgetune):
    job = "solve", "data/campus.csv", "--data", "data/campus-readings.csv", "--budget"
    short, long = edgetune(*job, 5), edgetune(*job, 400)
    assert (short["iterations"], short["status"]) == (5, "effort_limit")
    assert (long["iterations"], long["status"]) == (400, "converged")
    assert "at least 1" in edgetune.refusal(*job, 0)
    fewest = "design", "data/campus.csv", "--links", "fewest", "--budget", 5
    assert "give --links a count" in edgetune.refusal(*fewest)
