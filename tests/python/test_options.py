"""Every option of every job takes effect, and the same effect, through each front."""

import ctypes
from pathlib import Path

import pytest
from fronts import C, by_c, by_program, by_python, doubles

CAMPUS, TANKS, READINGS = "data/campus.csv", "data/tanks.json", "data/campus-readings.csv"
FILES = {
    "small.txt": "a b\nb c\nb d\nd e\n",
    "range.csv": "node,alpha,beta\n"
    + "".join(f"{node},10,{20 + k}\n" for k, node in enumerate("abcde")),
    "apart.txt": "a b\nb c\nd e\n",
    "rows.txt": "1 2 3\n2 3 4\n3 4 1\n4 1 2\n",
    "places.csv": "x,y\n0,0\n0.5,0\n1.5,0\n4,0\n",
    "ring.txt": "a b\nb c\nc d\nd e\ne a\na c\nb d\n",
    "pipes.txt": "well tower\ntower town\n",
    "loss.csv": "source,target,loss\na,b,0.4\n",
    "leaks.csv": "source,target,loss\nwell,tower,0.4\n",
}
RACE = {"runs": 2, "objective": "connectivity", "grouping": "edges"}


def column(name):
    return lambda report: [row[name] for row in report["contenders"]]


# The job, its input, the options that it needs, what to watch, and the options that change that.
TABLE = [
    ("info", "apart.txt", {}, "nodes", {"largest_component": True}),
    ("info", "rows.txt", {}, "edges", {"format": "groups", "columns": "1,3"}),
    ("info", "places.csv", {"radius": 3}, "edges", {"radius": 1, "nearest": 1}),
    ("info", "pipes.txt", {}, "format", {"problem": TANKS}),
    (
        "design",
        "small.txt",
        {},
        "gamma",
        {"gamma": 3, "theta": 0.5, "curvature": "range.csv", "seed": 2},
    ),
    (
        "design",
        "small.txt",
        {},
        "lambda2",
        {"objective": "bound", "weights": "betweenness", "symmetric": True},
    ),
    (
        "design",
        "small.txt",
        {},
        "iterations",
        {"tolerance": 1e-3, "grouping": "edges", "loss": 0.2},
    ),
    ("design", "small.txt", {}, "gamma", {"budget": 4, "loss": "loss.csv"}),
    ("verify", "small.txt", RACE, column("gamma"), {"budget": 4, "loss": "loss.csv"}),
    ("design", "ring.txt", {"grouping": "edges"}, "failure_iterations", {"curvature": "range.csv"}),
    ("solve", TANKS, {}, "iterations", {"budget": 4, "loss": "leaks.csv"}),
    (
        "solve",
        CAMPUS,
        {"data": READINGS, "grouping": "edges"},
        "error",
        {"without": "library,hall"},
    ),
    ("design", "small.txt", {}, "worst_iterations", {"objective": "worst-case"}),
    ("design", CAMPUS, {}, "iterations", {"effort": "low"}),
    ("design", TANKS, {"metric": "diagonal"}, "iterations", {"effort": "low"}),
    ("verify", "small.txt", RACE, column("gamma"), {"effort": "low"}),
    ("design", TANKS, {"metric": "scalar"}, "gamma", {"objective": "worst-case", "loss": 0.2}),
    ("design", "small.txt", {}, "status", {"time_limit": 1e-9}),
    ("design", TANKS, {}, "metric", {"metric": "diagonal", "weights": "uniform"}),
    ("design", TANKS, {"metric": "scalar"}, "gamma", {"gamma": 3, "theta": 0.3}),
    ("design", TANKS, {"metric": "diagonal"}, "gamma", {"symmetric": True, "seed": 2}),
    ("design", TANKS, {"metric": "scalar"}, "iterations", {"tolerance": 1e-3}),
    ("design", TANKS, {"metric": "scalar"}, "held_back", {"test": TANKS}),
    ("verify", TANKS, {"metric": "scalar", "theta": 0.5}, "runs", {"test": TANKS}),
    ("design", "small.txt", {}, "baselines", {"no_baselines": True}),
    ("design", "ring.txt", {"grouping": "edges"}, "links", {"links": 5}),
    ("design", CAMPUS, {"grouping": "edges"}, "links", {"links": "fewest"}),
    ("design", CAMPUS, {"links": "fewest"}, "bridges", {"redundant": True}),
    ("design", CAMPUS, {}, "incidences", {"grouping": "designed"}),
    ("mix", CAMPUS, {}, "gap", {"rule": "fastest", "lazy": True, "effort": "low"}),
    ("mix", CAMPUS, {}, "status", {"time_limit": 1e-9}),
    ("verify", "small.txt", RACE, column("grouping"), {"method": "extra"}),
    ("rate", "small.txt", {}, "lambda2", {"weights": "betweenness", "grouping": "edges"}),
    (
        "rate",
        "small.txt",
        {},
        "certified_gap",
        {"gamma": 3, "theta": 0.7, "certify": False, "curvature": "range.csv"},
    ),
    ("rate", CAMPUS, {}, "exact_gap", {"data": READINGS}),
    ("verify", "small.txt", RACE, column("name"), {"objective": "ratio", "weights": "uniform"}),
    ("verify", "small.txt", RACE, column("theta"), {"theta": 0.3, "grouping": "stars"}),
    (
        "verify",
        "small.txt",
        RACE,
        column("iterations"),
        {"runs": 3, "tolerance": 1e-3, "max_iterations": 25, "seed": 2, "loss": 0.2},
    ),
    (
        "verify",
        "small.txt",
        RACE,
        column("gamma"),
        {"curvature": "range.csv", "problem": "logistic"},
    ),
    ("verify", "small.txt", RACE | {"objective": "bound"}, column("gamma"), {"symmetric": True}),
    ("verify", "small.txt", RACE | {"problem": "least-squares"}, column("gamma"), {"ridge": 9}),
    ("verify", "small.txt", RACE, "status", {"time_limit": 1e-9}),
    (
        "verify",
        TANKS,
        {"metric": "scalar"},
        column("name"),
        {"metric": "diagonal", "theta": 0.5, "weights": "uniform"},
    ),
    (
        "verify",
        TANKS,
        {"weights": "uniform"},
        column("iterations"),
        {"runs": 1, "tolerance": 1e-3, "loss": 0.2},
    ),
    ("verify", TANKS, {"weights": "uniform"}, column("max_iterations"), {"max_iterations": 4000}),
    ("design", TANKS, {"metric": "scalar"}, "iterations", {"abs_tol": 1e-2}),
    ("verify", TANKS, {"weights": "uniform"}, column("iterations"), {"abs_tol": 1e-2}),
    ("solve", TANKS, {}, "iterations", {"abs_tol": 1e-9, "adapt": True}),
    ("solve", TANKS, {"adapt": True}, "error", {"metric": "scalar"}),
    ("solve", TANKS, {}, "solution", {"instance": 1}),
    ("solve", TANKS, {"instance": 1}, "iterations", {"start": "warm"}),
    ("solve", TANKS, {}, "iterations", {"gamma": 3, "theta": 0.2, "tolerance": 1e-3, "loss": 0.2}),
    (
        "solve",
        CAMPUS,
        {"data": READINGS},
        "gamma",
        {"weights": "betweenness", "grouping": "edges", "curvature": "data/campus-curvature.csv"},
    ),
    ("opf", "data/valley.m", {}, "instances", {"instances": 2, "seed": 2, "areas": 2}),
    (
        "regression",
        CAMPUS,
        {"target": "kwh"},
        "nodes",
        {"target": "people", "ridge": 5, "node": "sensor"},
    ),
]


@pytest.mark.parametrize(
    ("job", "source", "needed", "watched", "option"),
    [
        pytest.param(
            job, source, needed, watched, {name: value}, id=f"{job}-{Path(source).stem}-{name}"
        )
        for job, source, needed, watched, options in TABLE
        for name, value in options.items()
    ],
)
def test_an_option_takes_effect(job, source, needed, watched, option):
    for name, text in FILES.items():
        Path(name).write_text(text)
    watch = watched if callable(watched) else lambda report: report[watched]
    if "time_limit" in option and job == "design":
        source = CAMPUS  # The program allows a millisecond, which is enough for five nodes.
    seen = [watch(front(job, source, needed | option)) for front in (by_program, by_c, by_python)]
    assert seen[0] == seen[1] == seen[2] != watch(by_python(job, source, needed))


@pytest.mark.parametrize(
    ("job", "source", "options", "idle"),
    [
        ("design", "small.txt", {}, {"metric": "scalar"}),
        ("design", "small.txt", {"weights": "uniform"}, {"objective": "ratio"}),
        ("design", "small.txt", {}, {"abs_tol": 1e-9}),
        ("solve", TANKS, {}, {"radius": 3}),
        ("verify", "small.txt", {"runs": 2, "method": "gossip"}, {"objective": "ratio"}),
        ("verify", "small.txt", {"runs": 2, "weights": "uniform"}, {"time_limit": 9}),
    ],
)
def test_an_option_that_would_do_nothing_gets_a_note(edgetune, job, source, options, idle):
    Path("small.txt").write_text(FILES["small.txt"])

    def notes(given):
        flags = [word for name, value in given.items() for word in (flag(name), value)]
        return edgetune.run(job, source, *flags).stderr

    def flag(name):
        return "--" + name.replace("_", "-")

    assert f"{flag(*idle)} has no effect" in notes(options | idle)
    assert "no effect" not in notes(options)


@pytest.mark.parametrize("front", [by_program, by_c, by_python])
def test_threads_reach_the_library(front):
    """They must not change a result, so only their refusal shows."""
    with pytest.raises((AssertionError, ValueError), match="threads must lie between"):
        front("design", TANKS, {"threads": 5000})


def test_c_takes_losses_by_index_and_gives_the_failure():
    Path("ring.txt").write_text(FILES["ring.txt"])
    c, ends = C(), (ctypes.byref(ctypes.c_int(node)) for node in (1, 0))
    c.call("set_text", "grouping", "edges")
    c.call("set_loss", 1, *ends, doubles([0.4]))
    made = c.make("design", c.make("read_network", "ring.txt"))
    expected = by_python("design", "ring.txt", {"grouping": "edges", "loss": {("a", "b"): 0.4}})
    for key in "gamma", "failure_iterations", "cutting_links":
        assert c.make("figure", made, key, kind=ctypes.c_double).value == expected[key]
