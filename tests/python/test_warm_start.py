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
