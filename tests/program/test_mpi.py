import json
import subprocess
from pathlib import Path

import numpy as np
import pytest

JOB = ["data/campus.csv", "--weights", "design.json", "--data", "data/campus-readings.csv"]


def mpirun(ranks, *arguments):
    command = ["mpirun", "-n", str(ranks), "edgetune-mpi", *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def compare_with_serial(edgetune, ranks, job):
    serial = edgetune("solve", *job, "--trace", "serial.csv")
    done = mpirun(ranks, *job, "--trace", "parallel.csv", "--json")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["solution"] == pytest.approx(serial["solution"], rel=1e-10)
    traces = [np.loadtxt(f"{x}.csv", delimiter=",", skiprows=1) for x in ("parallel", "serial")]
    np.testing.assert_allclose(*traces, rtol=0, atol=1e-10)
    return serial


@pytest.mark.parametrize("ranks", [1, 2, 5])
@pytest.mark.parametrize("grouping", ["greedy", "edges"])
def test_ranks_equal_the_serial_run(edgetune, ranks, grouping):
    edgetune("design", JOB[0], "--grouping", grouping, "-o", "design.json")
    compare_with_serial(edgetune, ranks, JOB)


def test_more_ranks_than_nodes(tmp_path):
    (tmp_path / "pair.txt").write_text("0 1\n")
    (tmp_path / "data.csv").write_text("node,q,b1\n0,1,10\n1,3,2\n")
    done = mpirun(3, "pair.txt", "--data", "data.csv", "--gamma", "2", "--theta", "0.5", "--json")
    assert json.loads(done.stdout)["solution"] == pytest.approx([4], rel=1e-5)


def test_bad_input_ends_every_rank_with_one_message():
    done = mpirun(3, *JOB)
    assert done.returncode == 2
    assert done.stderr.count("'design.json' is not a file") == 1


@pytest.mark.parametrize("ranks", [1, 2, 4])
def test_ranks_solve_a_problem_with_the_serial_iterates(edgetune, ranks):
    edgetune("design", "data/tanks.json", "-o", "design.json")
    job = ["data/tanks.json", "--weights", "design.json", "--instance", "2"]
    compare_with_serial(edgetune, ranks, job)


@pytest.mark.parametrize(
    "options",
    [("--metric", "member"), ("--grouping", "coordinator")],
    ids=["member", "coordinator"],
)
def test_ranks_run_members_own_metrics(edgetune, options):
    edgetune("problem", "opf", "data/valley.m", "-o", "grid.json")
    assert edgetune("design", "grid.json", *options, "-o", "design.json")["metric"] == "member"
    for ranks in (2, 4):
        compare_with_serial(edgetune, ranks, ["grid.json", "--weights", "design.json"])


def test_ranks_stop_on_the_same_residuals(edgetune):
    bounds = {"A": {"rows": [0], "columns": [0], "values": [1]}, "u": [5]}
    nodes = [{"name": str(k), "variables": ["t"], "l": [k], **bounds} for k in range(3)]
    problem = {"format": "edgetune-problem", "version": 1, "nodes": nodes}
    Path("level.json").write_text(json.dumps(problem))
    job = ["level.json", "--gamma", "1", "--theta", "0.3"]
    assert compare_with_serial(edgetune, 2, job)["by_residuals"]


def test_ranks_spend_the_budget(edgetune):
    job = ["data/tanks.json", "--gamma", "1", "--theta", "0.5", "--budget", "4"]
    assert compare_with_serial(edgetune, 2, job)["iterations"] == 4


def test_ranks_stop_at_the_same_absolute_error(edgetune):
    for job in ["data/tanks.json"], [JOB[0], *JOB[3:]]:
        serial = compare_with_serial(
            edgetune, 3, [*job, "--gamma", "1", "--theta", "0.5", "--abs-tol", "0.01"]
        )
        assert 1e-4 < serial["error"] < 0.01


@pytest.mark.parametrize("options", [(), ("--metric", "diagonal"), ("--grouping", "coordinator")])
def test_ranks_tune_their_penalties_as_the_serial_run_does(edgetune, options):
    edgetune("problem", "opf", "data/valley.m", "-o", "grid.json")
    jobs = [["grid.json", *options]] + [[JOB[0], *JOB[3:]]] * (not options)
    for job in jobs:
        assert compare_with_serial(edgetune, 3, [*job, "--adapt"])["penalty_changes"] > 1
