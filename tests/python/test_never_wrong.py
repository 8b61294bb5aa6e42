"""`converged` means that the answer is right. EDGETUNE_CASES sets how many problems are drawn."""

import collections
import json
import os
from pathlib import Path

import edgetune
import numpy as np
import pytest
from random_problems import random_case

CASES = int(os.environ.get("EDGETUNE_CASES", "300"))


def outcomes(seeds, solve, **kind):
    """The seeds by what became of them. A refusal is an exception, and fails the test."""
    found = collections.defaultdict(list)
    for seed in seeds:
        case = random_case(seed, **kind)
        try:
            result = solve(case.problem(), seed)
        except edgetune.Infeasible:
            raise
        except edgetune.NumericalError:
            result = None
        converged = result is not None and result.status == "converged"
        outcome = "stopped" if not converged else "right" if case.is_solved_by(result) else "wrong"
        found[outcome].append(seed)
    print({outcome: len(seeds) for outcome, seeds in found.items()})
    return found


def tuned(problem, seed):
    return edgetune.solve(problem, threads=1, max_iterations=20_000)


def test_at_the_tuned_gamma_nearly_all_converge():
    found = outcomes(range(CASES), tuned)
    assert not found["wrong"]
    assert len(found["right"]) >= 0.97 * CASES


def test_shared_variables_in_mixed_units_may_defeat_one_rho_but_not_in_silence():
    found = outcomes(range(CASES // 5), tuned, units="mixed")
    assert found["right"] and not found["wrong"]


def test_at_an_absurd_gamma_none_is_wrong():
    def absurd(problem, seed):
        gamma = 10.0 ** np.random.default_rng(seed).choice([-20, -14, -10, -7, 7, 10, 14, 20])
        return edgetune.solve(problem, gamma=gamma, theta=0.5, threads=1, max_iterations=2000)

    found = outcomes(range(CASES), absurd)
    assert found["right"] and found["stopped"] and not found["wrong"]


@pytest.mark.parametrize("units", [{}, {"units": "mixed"}])
def test_penalties_that_tune_themselves_spoil_no_run(units):
    def from_rho(adapt):
        def solve(problem, seed):
            gamma = 10.0 ** np.random.default_rng(seed).integers(-3, 4)
            limit = 20_000 if adapt else 2000
            return edgetune.solve(
                problem, gamma=gamma, theta=0.5, adapt=adapt, threads=1, max_iterations=limit
            )

        return outcomes(range(CASES), solve, **units)

    fixed, adapted = from_rho(adapt=False), from_rho(adapt=True)
    assert not adapted["wrong"]
    assert set(fixed["right"]) < set(adapted["right"])


def test_a_design_solves_its_own_instance():
    def designed(problem, seed):
        design = edgetune.design(problem, effort="low", threads=1)
        if design.status == "no_convergence":
            return None
        found = edgetune.solve(problem, design, threads=1)
        assert found.status == "converged", seed
        return found

    found = outcomes(range(CASES // 25), designed)
    assert not found["wrong"]
    assert len(found["right"]) >= 0.9 * (CASES // 25)


def test_the_judge_sees_a_planted_error():
    case = random_case(1, kind="plain", units="plain")
    found = tuned(case.problem(), 1)
    assert case.is_solved_by(found)
    found.solution[0] += 0.1
    assert not case.is_solved_by(found)


def in_other_units(source, cost, unit_of):
    """The same problem file, with its cost and each variable so many times larger."""
    problem = json.loads(Path(source).read_text())
    for node in problem["nodes"]:
        unit = np.array([unit_of(name) for name in node["variables"]])
        for fields in node, *(changes.get(node["name"], {}) for changes in problem["instances"]):
            if "q" in fields:
                fields["q"] = list(cost * np.array(fields["q"]) / unit)
            if P := fields.get("P"):
                P["values"] = list(
                    cost * np.array(P["values"]) / unit[P["rows"]] / unit[P["columns"]]
                )
            if A := fields.get("A"):
                A["values"] = list(A["values"] / unit[A["columns"]])
    Path("converted.json").write_text(json.dumps(problem))
    return "converted.json"


@pytest.mark.parametrize("power", [-1, 1])
@pytest.mark.parametrize("what", ["cost", "all", "private"])
@pytest.mark.parametrize(
    ("source", "private"), [("data/tanks.json", "pumped"), ("opf.json", "pg 1")]
)
def test_units_change_no_answer_and_hardly_a_count(source, private, what, power):
    edgetune.opf_problem("data/valley.m", instances=4).write("opf.json")
    cost = 1e9**power if what == "cost" else 1

    def unit_of(name):
        return 1e6**power if what == "all" or (what, name) == ("private", private) else 1

    def figures(path):
        design = edgetune.design(path, effort="low")
        race = edgetune.verify(path, design, theta=design.theta)
        solved = edgetune.solve(path), edgetune.solve(path, design)
        assert {found.status for found in solved} == {"converged"}
        return solved[0], [x.iterations for x in (*solved, design, race.contenders[-1])]

    plain, counts = figures(source)
    other, other_counts = figures(in_other_units(source, cost, unit_of))
    assert private in plain.variables
    assert other.objective / cost == pytest.approx(plain.objective, rel=1e-5)
    values = other.solution / [unit_of(name) for name in other.variables]
    assert values == pytest.approx(plain.solution, abs=1e-5 * np.linalg.norm(plain.solution))
    assert abs(np.log2(np.divide(other_counts, counts))).max() <= 1
