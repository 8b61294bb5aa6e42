import json
import os
import pty
import signal
import subprocess
from pathlib import Path

import pytest

CAMPUS = "data/campus.csv"
READINGS = "data/campus-readings.csv"
RATE_KEYS = {
    *("nodes", "groups", "incidences", "lambda2", "lambda_max", "max_degree", "mean_degree"),
    *("paper_rate", "paper_gamma", "paper_rate_at_gamma", "certified_rate", "global_rate"),
    *("gamma", "theta"),
}


@pytest.mark.parametrize(
    "command",
    [
        "design",
        "rate",
        "verify",
        "mix",
        "solve",
        "reproduce",
        "info",
        "generate",
        "problem opf",
        "problem regression",
    ],
)
def test_help_has_an_example_that_runs(edgetune, command):
    example = edgetune.run(*command.split(), "--help").stdout.split("Example:")[1].split()
    assert " ".join(example).startswith(f"edgetune {command} ")
    assert edgetune(*example[1:])


@pytest.mark.parametrize("file", ["design.json", "weights.csv"])
def test_weights_read_back_exactly(edgetune, file):
    made = edgetune("design", CAMPUS, "-o", file)
    rated = edgetune("rate", CAMPUS, "--weights", file)
    assert {key: rated[key] for key in RATE_KEYS} == {key: made[key] for key in RATE_KEYS}
    assert (made["objective"], made["status"]) == ("iterations", "converged")


def test_the_same_seed_gives_the_same_file(edgetune):
    for name, seed in (("a.json", 5), ("b.json", 5), ("c.json", 6)):
        edgetune("design", CAMPUS, "--seed", seed, "--threads", 2, "-o", name)
    assert Path("a.json").read_text() == Path("b.json").read_text() != Path("c.json").read_text()


def test_standard_input(edgetune):
    links = edgetune.run("generate", "cycle", 20).stdout
    assert edgetune("rate", "-", "--grouping", "edges", input=links)["lambda_max"] == pytest.approx(
        2
    )


def test_solve_finds_the_weighted_mean(edgetune):
    Path("data.csv").write_text("node,q,b1\n0,1,10\n1,3,2\n")
    result = edgetune("solve", "-", "--data", "data.csv", "--tol", 1e-10, input="0 1\n")
    assert result["solution"] == pytest.approx([4], rel=1e-9)
    assert edgetune.run("solve", CAMPUS, "--data", READINGS, "--max-iterations", 2).returncode == 3


def test_verify_takes_repeated_weights_and_groupings(edgetune):
    edgetune("design", CAMPUS, "--grouping", "stars", "-o", "mine.json")
    race = edgetune(
        "verify", CAMPUS, "--weights", "mine.json", "--weights", "uniform", "--grouping", "edges"
    )
    entered = [(c["grouping"], c["name"], c["tuning"]) for c in race["contenders"]]
    assert len(set(entered)) == len(entered) == 21
    assert ("stars", "mine.json", "own") in entered


def test_verify_says_what_it_raced(edgetune):
    Path("old").mkdir()
    edgetune("design", CAMPUS, "--weights", "uniform", "-o", "a.json")
    edgetune("design", CAMPUS, "--weights", "uniform", "--curvature", "10,50", "-o", "old/a.json")
    both = "verify", CAMPUS, "--runs", 2, "--weights", "a.json", "--weights", "old/a.json"
    assert "different curvatures" in edgetune.refusal(*both)
    text = edgetune.run(*both, "--curvature", "2,20").stdout
    assert "curvature 2 to 20" in text and "old/a.json" in text
    assert edgetune("verify", CAMPUS, "--runs", 2, "--time-limit", 1e-6)["status"] == "time_limit"


@pytest.mark.parametrize(
    ("arguments", "note"),
    [
        (["rate", CAMPUS, "--data", READINGS, "--curvature", "10,50"], "does not cover"),
        (["rate", "data/robots.groups", "--grouping", "edges"], "--grouping has no effect"),
        (["design", CAMPUS, "--symmetric", "--weights", "uniform"], "ties only pairs"),
    ],
)
def test_what_may_surprise_gets_a_note(edgetune, arguments, note):
    assert note in edgetune.run(*arguments).stderr
    assert not edgetune.run(*arguments[:2]).stderr


def test_a_rival_that_is_given_up_shows_the_limit(edgetune):
    edgetune("generate", "geometric", 60, "-o", "sensors.txt")
    limit = int(5 * edgetune("design", "sensors.txt")["iterations"] + 100)
    assert f"> {limit}" in edgetune.run("design", "sensors.txt").stdout


def test_generate_refuses_the_name_of_another_format(edgetune):
    assert "graphml" in edgetune.refusal("generate", "path", 3, "-o", "path.graphml")


def test_solve_tunes_for_a_chosen_curvature(edgetune):
    gammas = [
        edgetune("solve", CAMPUS, "--data", READINGS, "--curvature", ends)["gamma"]
        for ends in ("1,5", "2,10")
    ]
    assert gammas[1] == pytest.approx(2 * gammas[0])


def test_reproduce_gives_the_expected_counts(edgetune):
    counts = {
        (run["nodes"], run["path"]): [c["iterations"] for c in run["contenders"]]
        for run in edgetune("reproduce")["experiments"]
    }
    assert counts[21, 2][:4] == pytest.approx([94, 46, 52, 34], rel=0.05)
    assert counts[61, 2][:4] == pytest.approx([149, 44, 80, 33], rel=0.05)
    assert all(row[-1] < row[3] for row in counts.values())


@pytest.mark.parametrize(
    ("network", "options", "cause"),
    [
        (None, [], "No such file"),
        ("", [], "empty"),
        ("1 2\n3\n", [], "line 2"),
        ("1 2\n3 4\n4 4\n", [], "2 components"),
        ("1 2\n3 4\n", [], "--largest-component"),
        ("1 2 1\n2 3 0\n", ["--weights", "given"], "line 2"),
        ("1 2 -1\n2 3 1\n", ["--weights", "given"], "is -1"),
        ("1 2 1\n2 3 inf\n", ["--weights", "given"], "is inf"),
        ("1 2 1\n2 3 nan\n", ["--weights", "given"], "not a number"),
        ("1 2\n", ["--weights", "given"], "no weights"),
        ("1 2\n", ["--weights", READINGS], "group, node and weight"),
        ("1 2\n", ["--weights", "betwenness"], "betweenness"),
        ("1 2\n", ["--curvature", "5,1"], "alpha <= beta"),
        ("1 2\n", ["--objective", "fast"], "iterations, ratio"),
        ("1 2\n", ["--time-limit", "0"], "positive"),
        ("1 2\n", ["--threads", "-1"], "threads"),
        ("1 2\n", ["--frobnicate"], "--frobnicate"),
    ],
)
def test_bad_input_leaves_the_output_alone(edgetune, network, options, cause):
    if network is not None:
        Path("network.txt").write_text(network)
    Path("out.json").write_text("precious")
    assert cause in edgetune.refusal("design", "network.txt", "-o", "out.json", *options)
    assert Path("out.json").read_text() == "precious"


@pytest.mark.parametrize("theta", ["0", "1", "nan"])
def test_theta_outside_its_range(edgetune, theta):
    assert "(0, 1)" in edgetune.refusal("rate", CAMPUS, "--theta", theta)
    assert "(0, 1)" in edgetune.refusal("solve", CAMPUS, "--data", READINGS, "--theta", theta)


def assert_is_usable(edgetune, design):
    """It must be far ahead of an untuned gamma, which needs over 8,000 iterations on this grid."""
    Path("data.csv").write_text("node,q,b1\n" + "".join(f"{i},3,{i}\n" for i in range(3600)))
    assert (
        edgetune("solve", "grid.txt", "--weights", design, "--data", "data.csv")["iterations"] < 600
    )


def test_a_time_limit_keeps_the_best_so_far(edgetune):
    edgetune("generate", "grid", 60, "-o", "grid.txt")
    made = edgetune("design", "grid.txt", "--time-limit", 0.2, "-o", "design.json")
    assert made["status"] == "time_limit"
    assert_is_usable(edgetune, "design.json")


def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_design(edgetune):
    edgetune("generate", "grid", 60, "-o", "grid.txt")
    screen, terminal = pty.openpty()
    command = [edgetune.path, "design", "grid.txt", "-o", "design.json", "--json"]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal)
    os.close(terminal)
    shown = b""
    while b"refining" not in shown:
        shown += os.read(screen, 1000)
    process.send_signal(signal.SIGINT)
    assert json.loads(process.communicate()[0])["status"] == "interrupted"
    assert process.returncode == 130
    assert_is_usable(edgetune, "design.json")


def test_a_design_for_averaging_says_so(edgetune):
    summary = edgetune.run("design", CAMPUS, "--weights", "uniform").stdout
    assert "are for averaging" in " ".join(summary.split())


def test_a_deep_matched_tree_is_not_lost_to_rounding(edgetune):
    edgetune("generate", "geometric", 100_000, "-o", "deep.txt")
    made = edgetune("design", "deep.txt", "--curvature", "1,1", "--no-baselines")
    assert made["iterations"] <= 1.05 * made["diameter"] + 1
