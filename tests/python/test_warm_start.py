"""Warm starts, against a loop that keeps the state itself."""

import json
from pathlib import Path

import edgetune as et
import numpy as np
import pytest

HOURS, STEPS = 6, 33
SHIFT = {f"flow {t}": f"flow {t + 1}" for t in range(HOURS - 1)}


@pytest.fixture(scope="module")
def horizon():
    """Three nodes want a smooth flow that follows their own wave, which moves on by an hour."""
    change = np.diff(np.eye(HOURS), axis=0)
    names = [f"flow {t}" for t in range(HOURS)]
    nodes = [
        {"name": k, "variables": names, "P": (1 + 4 * k) * np.eye(HOURS) + 9 * change.T @ change}
        for k in range(3)
    ]
    instances = [
        {k: {"q": 5 * k + np.sin((step + np.arange(HOURS)) / 9 + k)} for k in range(3)}
        for step in range(STEPS)
    ]
    return et.Problem.from_quadratics(nodes, instances)


def test_a_state_suits_any_penalties(horizon):
    ended = et.solve(horizon, tolerance=1e-10)
    assert ended.state.multipliers.reshape(3, HOURS).sum(0) == pytest.approx(0, abs=1e-9)
    central = et.design(horizon, grouping="coordinator", effort="low")
    assert et.solve(horizon, central, state=ended.state).iterations == 1
    assert et.solve(horizon, gamma=90, theta=0.3, state=ended.state).iterations == 1


def test_the_printed_count_is_that_of_the_loop(horizon):
    options = {"tolerance": 1e-4, "metric": "diagonal", "theta": 0.5}
    design = et.design(horizon, start="warm", shift=SHIFT, **options)
    start = {"start": "warm", "shift": SHIFT}
    counts = [
        et.solve(horizon, design, instance=k, tolerance=1e-4, **start).iterations
        for k in range(1, STEPS)
    ]
    assert design.iterations == pytest.approx(np.mean(counts), rel=0.25)
    assert design.iterations < 0.8 * et.design(horizon, **options).iterations
    race = et.verify(horizon, design, tolerance=1e-4, runs=STEPS, **start)
    assert race.contenders[-1].iterations == pytest.approx(np.mean(counts), rel=0.1)
    cold = et.verify(horizon, design, tolerance=1e-4, runs=STEPS)
    assert race.contenders[1].kind == "one-rho"
    assert race.contenders[1].iterations < 0.8 * cold.contenders[1].iterations


def test_a_shift_moves_the_values_and_the_multipliers(horizon):
    ended = et.solve(horizon).state
    source = [*range(1, HOURS), HOURS - 1]
    by_hand = et.State(ended.values[source], ended.multipliers.reshape(3, HOURS)[:, source].ravel())
    options = {"instance": 1, "gamma": 9, "theta": 0.5}
    shifted = et.solve(horizon, state=ended, shift=SHIFT, **options)
    assert shifted.errors == pytest.approx(et.solve(horizon, state=by_hand, **options).errors)
    assert shifted.errors[0] != et.solve(horizon, state=ended, **options).errors[0]


def test_the_program_takes_a_shift_and_a_state(horizon, edgetune):
    horizon.write("p.json")
    Path("shift.csv").write_text(
        "variable,from\n" + "".join(f"{a},{b}\n" for a, b in SHIFT.items())
    )
    job = "solve", "p.json", "--gamma", 9, "--theta", 0.5
    Path("first.json").write_text(json.dumps(edgetune(*job)))
    second = *job, "--instance", 2, "--shift", "shift.csv"
    assert edgetune(*second, "--start", "warm") == edgetune(*second, "--state", "first.json")
    assert "needs a warm start" in edgetune.refusal(*second)
    Path("shift.csv").write_text("flow 0,flow 1\nflow 1,flow 9\n")
    assert "line 2: 'flow 9' is no variable" in edgetune.refusal(*second, "--start", "warm")
    assert "for a problem" in edgetune.refusal("design", "data/campus.csv", "--start", "warm")


def test_a_state_that_does_not_fit(horizon):
    with pytest.raises(ValueError, match="has 1 values and 1 multipliers"):
        et.solve(horizon, state=et.State(np.ones(1), np.ones(1)))


def random_sequence(seed):
    """Three nodes in unlike units, whose targets drift or jump, and stand still in between."""
    random = np.random.default_rng(seed)
    size, steps, hold = random.integers(2, 5), random.integers(24, 50), random.choice([1, 2, 4, 12])
    units = np.exp(random.normal(size=size))
    names, nodes = [f"x{k}" for k in range(size)], []
    for name in range(3):
        factor = random.normal(size=(size + 2, size)) * units
        nodes.append({"name": name, "variables": names, "P": factor.T @ factor})
    if random.random() < 0.5:
        nodes[0] |= {"A": np.diag(units), "u": np.full(size, 0.3)}
    moves = random.normal(size=(steps, 3, size)) * random.choice([0.003, 0.1, 1])
    moves[(np.arange(steps) + random.integers(hold)) % hold > 0] *= random.choice([0, 1e-9])
    targets = units * (3 * random.normal(size=(3, size)) + moves.cumsum(0))
    instances = [{k: {"q": q} for k, q in enumerate(now)} for now in targets]
    return et.Problem.from_quadratics(nodes, instances), random.choice([1e-2, 1e-3, 1e-6])


def mean_in_the_loop(problem, tolerance, *design, **options):
    state, counts = None, []
    for k in range(problem.instance_count):
        ended = et.solve(problem, *design, instance=k, state=state, tolerance=tolerance, **options)
        state, counts = ended.state, [*counts, ended.iterations]
    return np.mean(counts), np.mean(counts[1:])


@pytest.mark.parametrize("seed", range(16))
def test_a_warm_design_holds_in_the_loop(seed):
    problem, tolerance = random_sequence(seed)
    options = {"tolerance": tolerance, "theta": 0.5 if seed % 2 else None}
    warm, cold = (et.design(problem, start=start, **options) for start in ("warm", "cold"))
    own, after_the_first = mean_in_the_loop(problem, tolerance, warm)
    swept = (
        mean_in_the_loop(problem, tolerance, gamma=rho, theta=0.5, max_iterations=1000)[0]
        for rho in np.logspace(-1, 2, 7)
    )
    assert own <= 1.3 * min(mean_in_the_loop(problem, tolerance, cold)[0], *swept) + 0.5
    assert warm.iterations > 0.7 * after_the_first
    assert warm.iterations_interval[0] <= after_the_first <= warm.iterations_interval[1]
    assert warm.verdict.finding != "slower"


def test_a_long_sequence_with_rare_changes():
    nodes = [{"name": k, "variables": ["x", "y"], "P": np.diag([1 + k, 300])} for k in range(3)]
    targets = np.random.default_rng(1).normal(size=(4, 3, 2)) * [1, 300]
    instances = [{k: {"q": targets[step // 100, k]} for k in range(3)} for step in range(400)]
    problem = et.Problem.from_quadratics(nodes, instances)
    design = et.design(problem, start="warm")
    assert 1 < mean_in_the_loop(problem, 1e-6, design)[1] < min(design.iterations, 1.3)
