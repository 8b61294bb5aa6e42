"""What each release stored and printed still holds. Its programs are in test_packages.py."""

import json
from pathlib import Path

import pytest

FIRST = Path(__file__).parents[1] / "releases" / "86ed2b7"
SECOND = FIRST.with_name("17bd474")
THIRD = FIRST.with_name("2cb69e6")
DATA = "--data", "data/campus-readings.csv"


@pytest.mark.parametrize("file", ["design.json", "weights.csv"])
def test_a_stored_design_takes_the_same_steps(edgetune, file):
    found = edgetune("solve", "data/campus.csv", "--weights", FIRST / file, *DATA)
    assert (found["iterations"], found["gamma"]) == (17, 10.230218339537764)
    assert found["error"] == pytest.approx(9.923855925e-07, rel=1e-6)


@pytest.mark.parametrize("file", ["design.json", "weights.csv"])
def test_a_stored_design_for_a_stored_problem_takes_the_same_steps(edgetune, file):
    found = edgetune("solve", SECOND / "problem.json", "--weights", SECOND / file)
    assert (found["iterations"], found["gamma"]) == (32, 10683.720329616513)
    assert found["objective"] == pytest.approx(16017.364277, rel=1e-9)


def test_a_stored_design_for_a_coordinator_goes_on_from_a_stored_state(edgetune):
    job = "solve", SECOND / "problem.json", "--weights", THIRD / "design.json"
    assert edgetune(*job)["iterations"] == 43
    found = edgetune(*job, "--state", THIRD / "state.json", "--instance", 2)
    assert found["iterations"] == 14
    assert found["objective"] == pytest.approx(15970.423733, rel=1e-9)


def test_a_design_for_a_network_is_still_version_1(edgetune):
    stored = json.loads((FIRST / "design.json").read_text())
    fixed = "--gamma", stored["gamma"], "--theta", stored["theta"]
    edgetune(
        "design", "data/campus.csv", "--weights", FIRST / "design.json", *fixed, "-o", "a.json"
    )
    assert Path("a.json").read_text() == (FIRST / "design.json").read_text()


def test_every_json_key_is_still_there(edgetune):
    options = {"verify": ("--runs", 2), "solve": DATA}
    for command, keys in json.loads((FIRST / "json-keys.json").read_text()).items():
        result = edgetune(command, "data/campus.csv", *options.get(command, ()))
        for key in keys:
            outer, _, inner = key.partition(".")
            assert inner in result[outer][0] if inner else outer in result, (command, key)
