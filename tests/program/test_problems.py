import copy
import csv
import gzip
import json
import re
import resource
from pathlib import Path

import numpy as np
import pytest
import scipy.optimize

TANKS = "data/tanks.json"
CAMPUS = "data/campus.csv"


def save(problem, name="problem.json"):
    Path(name).write_text(json.dumps(problem, indent=1))
    return name


@pytest.fixture
def tanks():
    return json.loads(Path(TANKS).read_text())


def test_a_grid_from_case_to_solution(edgetune):
    assert edgetune("problem", "opf", "data/valley.m", "-o", "opf.json.gz")["instances"] == 8
    made = edgetune("design", "opf.json.gz", "--tol", 1e-4, "-o", "design.json")
    assert [row["name"] for row in made["metrics"]] == ["scalar", "diagonal", "matrix"]
    assert made["iterations"] < 0.5 * min(row["iterations"] for row in made["baselines"])

    edgetune("problem", "opf", "data/valley.m", "--seed", 2, "--instances", 30, "-o", "fresh.json")
    job = "fresh.json", "--weights", "design.json", "--tol", 1e-4
    race = edgetune("verify", *job, "--runs", 30, "--report", "race.html")["contenders"]
    names = {row["name"].split(" (")[0] for row in race}
    assert names == {"rho = 1", "one rho", "balancing", "scaled", "Anderson", "design.json"} | {
        "GRAMPC-D",
        "PowerModelsADA",
        "SRA",
        "self-tuning",
    }
    assert race[-1]["iterations"] == pytest.approx(made["iterations"], rel=0.25)
    counts = [edgetune("solve", *job, "--instance", k + 1)["iterations"] for k in range(30)]
    assert np.mean(counts) == pytest.approx(race[-1]["iterations"])
    assert Path("race.html").read_text().count("<svg") == 2


def matrices_of(case):
    text = re.sub(r"%.*", "", Path(case).read_text())
    found = re.findall(r"mpc\.(\w+) = \[(.*?)\]", text, re.DOTALL)
    return {k: np.array([r.split() for r in v.split(";") if r.strip()], float) for k, v in found}


def cost_of_dispatch(case):
    """The whole DC model in MW, with each quadratic cost as 400 tangents, by HiGHS."""
    tables = matrices_of(case)
    bus, branch = tables["bus"], tables["branch"][tables["branch"][:, 10] > 0]
    on = tables["gen"][:, 7] > 0
    gen, costs = tables["gen"][on], tables["gencost"][on]
    n, g = len(bus), len(gen)
    ends = (branch[:, :1] == bus[:, 0]).astype(float) - (branch[:, 1:2] == bus[:, 0])
    b = 100 / (branch[:, 3] * np.where(branch[:, 8] == 0, 1, branch[:, 8]))
    shifted = b * np.radians(branch[:, 9])
    rating = np.where(branch[:, 5] > 0, branch[:, 5], np.inf)
    demand = bus[:, 2] + bus[:, 4] - ends.T @ shifted
    angles, outputs, paid = np.split(np.eye(n + 2 * g), [n, n + g])
    flows = b[:, None] * ends @ angles
    rows = [
        ((bus[:, :1] == gen[:, 0]) @ outputs - ends.T @ flows, demand, demand),
        (flows, shifted - rating, shifted + rating),
        (ends @ angles, *np.radians(branch[:, 11:13].T)),
        (angles[bus[:, 1] == 3], 0, 0),
        (outputs, gen[:, 9], gen[:, 8]),
    ]
    for k, (model, _, _, size, *data) in enumerate(costs):
        if model == 1:
            at, cost = np.reshape(data[: 2 * int(size)], (-1, 2)).T
            slope, at, cost = np.diff(cost) / np.diff(at), at[1:], cost[1:]
        else:
            curve, at = np.poly1d(data[: int(size)]), np.linspace(gen[k, 9], gen[k, 8], 400)
            slope, cost = curve.deriv()(at), curve(at)
        rows.append((paid[k] - slope[:, None] * outputs[k], cost - slope * at, np.inf))
    return scipy.optimize.milp(paid.sum(0), constraints=rows, bounds=(-np.inf, np.inf)).fun


@pytest.mark.parametrize(
    "edit",
    [
        ("", ""),
        ("80  0  0  1      2  1", "80  0  0  1     -6  1"),  # The phase shifter.
        (
            "0.080  0  150  0  0  0.975",
            "0.080  0   75  0  0  0.8",
        ),  # A tap, on a line at its limit.
        ("0  1   -30   30;\n   2", "0  1   -30    3;\n   2"),  # A limit on an angle.
        ("-30  1  100  0", "-30  1  100  1"),  # The unit that was out of service.
    ],
)
def test_the_cost_agrees_with_an_independent_model(edgetune, edit):
    text = Path("data/valley.m").read_text()
    assert edit[0] in text
    Path("case.m").write_text(text.replace(*edit))
    expected = cost_of_dispatch("case.m")
    assert (expected != cost_of_dispatch("data/valley.m")) == bool(edit[0])
    for areas in ([], ["--areas", 2]):
        edgetune("problem", "opf", "case.m", "--instances", 1, "-o", "opf.json", *areas)
        cost = edgetune("solve", "opf.json", "--tol", 1e-8)["objective"]
        assert cost == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (("0.004  0.040", "0.004  0"), "line 34: the branch has no reactance"),
        (("3  0.012  14  180     0", "4  1 0.012  14  180"), "degree 3"),
        (("1  400  50", "1  40  50"), "PMIN is 50"),
        (("  12  0  0   40", "  13  0  0   40"), "bus 13 is not in mpc.bus"),
        (("mpc.gencost", "mpc.costs"), "mpc.gencost"),
        (("% model", "mpc.bus(:, PD) = 2 * mpc.bus(:, PD);\n% model"), "does not run MATLAB"),
    ],
)
def test_a_case_that_cannot_be_modelled(edgetune, edit, cause):
    Path("case.m").write_text(Path("data/valley.m").read_text().replace(*edit))
    assert cause in edgetune.refusal("problem", "opf", "case.m", "-o", "opf.json")


def test_a_regression_is_least_squares(edgetune):
    table = "data/campus-energy.csv"
    data = np.loadtxt(table, delimiter=",", skiprows=1, usecols=range(1, 6))
    features, targets = data[:, :4], data[:, 4]
    expected = np.linalg.solve(features.T @ features + 32 * 2 * np.eye(4), features.T @ targets)
    build = "problem", "regression", CAMPUS, table, "--target", "kwh", "--ridge", 2, "-o"
    assert "'sensor' holds text" in edgetune.run(*build, "dealt.json").stderr
    assert json.loads(Path("dealt.json").read_text())["nodes"][1]["q"] == pytest.approx(
        -features[4:8].T @ targets[4:8]
    )
    edgetune(*build, "fit.json", "--node", "sensor")
    done = edgetune.run("design", CAMPUS, "--problem", "fit.json", "-o", "design.csv", "--json")
    assert "one instance" in done.stderr
    found = edgetune("solve", CAMPUS, "--problem", "fit.json", "--weights", "design.csv")
    assert found["variables"] == ["outside_c", "inside_c", "people", "floor_m2"]
    assert found["solution"] == pytest.approx(expected, rel=1e-4)
    assert found["iterations"] == pytest.approx(json.loads(done.stdout)["iterations"], rel=0.25)
    assert "--problem" in edgetune.refusal("rate", CAMPUS, "--weights", "design.csv")


@pytest.mark.parametrize("metric", ["scalar", "diagonal", "matrix"])
def test_both_weight_files_hold_the_same_penalties(edgetune, metric):
    for name in ("design.json", "design.csv"):
        edgetune("design", TANKS, "--metric", metric, "-o", name)
    design = json.loads(Path("design.json").read_text())
    assert design["version"] == 2
    with open("design.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert ("variable2" in rows[0]) == (metric == "matrix")
    for row in rows:
        group = design["groups"][int(row["group"])]
        values = np.array(group.get("metric", np.ones(len(group["variables"]))))
        at = [
            group["variables"].index(row.get(key, row["variable"]))
            for key in ("variable", "variable2")
        ]
        entry = (values if values.ndim == 2 else np.diag(values))[tuple(at)]
        weight = group["weights"][group["members"].index(design["nodes"].index(row["node"]))]
        assert float(row["penalty"]) == pytest.approx(design["gamma"] * weight * entry)
    from_json, from_csv = (
        edgetune("solve", TANKS, "--weights", f"design.{x}") for x in ("json", "csv")
    )
    assert from_csv["iterations"] == from_json["iterations"]


MATRIX = {"rows": [0, 0, 1], "columns": [0, 1, 1]}


@pytest.mark.parametrize(
    ("node", "fields", "cause"),
    [
        (2, {"q": [1]}, "q has 1 entries for 2 variables"),
        (2, {"q": [1, float("nan")]}, "q[1] is NaN"),
        (2, {"q": [1, "x"]}, "q[1]"),
        (0, {"u": [0, float("nan")]}, "u[1] is NaN"),
        (0, {"l": [0, 500]}, "l[1] = 500 is greater than u[1] = 400"),
        (0, {"l": [0]}, "l has 1 entries, but u has 2"),
        (0, {"A": {"rows": [2], "columns": [0], "values": [1]}}, "A.rows[0] is 2"),
        (2, {"P": {"rows": [0], "columns": [2], "values": [1]}}, "P.columns[0] is 2"),
        (2, {"P": MATRIX | {"values": [1, 2]}}, "P has 3 rows"),
        (2, {"P": MATRIX | {"values": [1, 2, 1]}}, "P is not positive semidefinite"),
        (
            2,
            {"P": {"rows": [0, 1, 1], "columns": [0, 0, 1], "values": [2, 1, 2]}},
            "below its diagonal",
        ),
        (2, {"Q": [1]}, "'Q' is not a field"),
        (2, {"variables": ["level", "level"]}, "'level' twice"),
        (
            0,
            {"A": {"rows": [0, 1], "columns": [0, 0], "values": [1, 1]}, "l": [0, 1]},
            "infeasible alone",
        ),
        (0, {"P": None, "A": None, "l": None, "u": None}, "unbounded alone"),
    ],
)
def test_bad_input_names_the_line_the_node_and_the_field(edgetune, tanks, node, fields, cause):
    tanks["nodes"][node] |= fields
    name = tanks["nodes"][node]["name"]
    line = Path(save(tanks)).read_text().splitlines().index(f'   "name": "{name}",')
    for command in ("info", "design"):
        message = edgetune.refusal(command, "problem.json")
        assert f"problem.json, line {line}: node '{name}'" in message and cause in message


def test_inputs_that_do_not_fit_each_other(edgetune, tanks):
    edgetune("design", TANKS, "--weights", "uniform", "-o", "design.json")
    Path("other.json").write_text(Path(TANKS).read_text().replace("level", "height"))
    assert "'level'" in edgetune.refusal("solve", "other.json", "--weights", "design.json")
    Path("links.txt").write_text("well tower\nwell town\n")
    assert "holders of 'to town'" in edgetune.refusal("design", "links.txt", "--problem", TANKS)
    assert "between 1 and 4" in edgetune.refusal("solve", TANKS, "--instance", 5)
    assert "is a problem file" in edgetune.refusal("rate", TANKS)
    tanks["instances"][1] = {"towm": {}}
    assert "instance 2 changes 'towm'" in edgetune.refusal("info", save(tanks))
    assert "version 2, from a newer" in edgetune.refusal("info", save(tanks | {"version": 2}))


@pytest.mark.parametrize("command", ["design", "verify", "solve"])
def test_nodes_that_cannot_agree_get_status_3(edgetune, tanks, command):
    tanks["nodes"][2] |= {"A": {"rows": [0], "columns": [1], "values": [1]}, "l": [7], "u": [None]}
    done = edgetune.run(command, save(tanks))
    assert done.returncode == 3 and "feasible alone, but not together" in done.stderr


def test_a_problem_as_people_save_it(edgetune, tanks):
    expected = edgetune("solve", TANKS, "--gamma", 1, "--theta", 0.5)
    loose = copy.deepcopy(tanks)
    loose["nodes"][0]["P"] = {"rows": 0, "columns": 0.0, "values": 0.02}  # As MATLAB writes it.
    loose["nodes"][1]["q"] = [[0], [0], [-450]]
    loose["nodes"][2]["P"] = {
        "rows": [0, 0, 1, 1],
        "columns": [0, 1, 0, 1],
        "values": [0.1, -1, -1, 20],
    }
    loose["nodes"][2] |= {
        "A": MATRIX | {"values": [1, 1, 1]},
        "l": [-np.inf, None],
        "u": [1e30, np.inf],
    }
    text = json.dumps(loose, indent=1).replace("\n", "\r\n")
    Path("unnamed").write_bytes(gzip.compress(text.encode("utf-16")))
    found = edgetune("solve", "unnamed", "--gamma", 1, "--theta", 0.5)
    assert found["solution"] == pytest.approx(expected["solution"], rel=1e-9)


def test_nodes_of_a_thousand_sparse_variables(edgetune):
    """Each node smooths its stretch of a signal below a cap, and the two share one value."""
    size, signal = 1000, np.sin(np.arange(1999) / 40)
    steps = list(range(size - 1))
    nodes = [
        {
            "name": f"part {first}",
            "variables": [f"x{first + c}" for c in range(size)],
            "P": {
                "rows": [*range(size), *steps],
                "columns": [*range(size), *range(1, size)],
                "values": [6, *[11] * (size - 2), 6, *[-5] * (size - 1)],
            },
            "q": list(-signal[first : first + size]),
            "A": {"rows": steps, "columns": steps, "values": [1] * (size - 1)},
            "u": [0.9] * (size - 1),
        }
        for first in (0, size - 1)
    ]
    found = edgetune("solve", save({"format": "edgetune-problem", "version": 1, "nodes": nodes}))
    x, weight = np.array(found["solution"]), np.where(np.arange(1999) == size - 1, 2, 1)
    slope = weight * (x - signal) - 5 * np.diff(np.diff(x), prepend=0, append=0)
    at_bound = x > 0.9 - 1e-9
    assert 200 < at_bound.sum() < 400 and x.max() < 0.9 + 1e-9
    assert abs(slope[~at_bound]).max() < 1e-4 and slope[at_bound].max() < 1e-4


@pytest.mark.parametrize("metric", ["diagonal", "member"])
def test_a_coordinators_design_in_both_files(edgetune, metric):
    edgetune("problem", "opf", "data/valley.m", "-o", "grid.json")
    job = "design", "grid.json", "--grouping", "coordinator", "--metric", metric, "--effort", "low"
    counts = []
    for name in ("design.json", "design.csv"):
        edgetune(*job, "-o", name)
        counts.append(edgetune("solve", "grid.json", "--weights", name)["iterations"])
    assert counts[0] == counts[1]
    design = json.loads(Path("design.json").read_text())
    (group,) = design["groups"]
    assert design["version"] == 3
    assert np.ndim(group["member_metrics"][0]) == (2 if metric == "member" else 1)

    own = edgetune("verify", "grid.json", "--weights", "design.json")["contenders"][-1]
    assert (own["grouping"], own["rounds"]) == ("coordinator", 2 * own["iterations"])
    assert own["messages"] == 2 * len(group["members"]) * own["iterations"]

    group["member_variables"][1][0] = "nothing"
    Path("design.json").write_text(json.dumps(design))
    assert "brings 'nothing'" in edgetune.refusal("solve", "grid.json", "--weights", "design.json")


def test_instances_that_each_change_one_node_take_little_memory(edgetune):
    one = {"rows": [0], "columns": [0], "values": [1]}
    nodes = [{"name": str(k), "variables": ["x"], "P": one} for k in range(3000)]
    instances = [{str(k): {"q": [-3000 * k]}} for k in range(3000)]
    problem = {"format": "edgetune-problem", "version": 1, "nodes": nodes, "instances": instances}
    Path("many.json").write_text(json.dumps(problem))

    def within_600_megabytes():
        resource.setrlimit(resource.RLIMIT_DATA, (600_000_000,) * 2)

    found = edgetune("solve", "many.json", "--instance", 8, preexec_fn=within_600_megabytes)
    assert found["solution"] == pytest.approx([7], rel=1e-5)


def test_symmetric_gives_all_members_one_penalty(edgetune):
    edgetune("generate", "path", 4, "-o", "line.txt")
    table = "data/campus-energy.csv", "--target", "kwh"
    Path("t.csv").write_text(
        "".join(row.split(",", 1)[1] for row in Path(table[0]).read_text().splitlines(True))
    )
    edgetune("problem", "regression", "line.txt", "t.csv", *table[1:], "-o", "fit.json")
    edgetune("design", "fit.json", "--symmetric", "--metric", "diagonal", "-o", "design.json")
    (group,) = json.loads(Path("design.json").read_text())["groups"]
    assert len(group["weights"]) == 4
    assert len(set(group["weights"])) == 1


def test_a_problem_on_few_links_is_solved_on_them(edgetune):
    network, table = "data/campus.csv", "data/campus-energy.csv"
    edgetune("problem", "regression", network, table, "--target", "kwh", "-o", "fit.json")
    over = network, "--problem", "fit.json"
    options = "--grouping", "edges", "--effort", "low", "--links", 32, "--report", "d.html"
    made = edgetune("design", *over, *options, "-o", "d.json")
    assert (made["links"], made["links_before"]) == (32, 37)
    assert len(json.loads(Path("d.json").read_text())["groups"]) == 32
    assert Path("d.html").read_text().count("stroke-dasharray") == 5
    solved = edgetune("solve", *over, "--weights", "d.json")
    assert solved["iterations"] == pytest.approx(made["iterations"], rel=0.25)


@pytest.mark.parametrize("field", [{"q": []}, {"u": []}, {"l": [], "u": []}, {"P": {}}, {"A": {}}])
def test_an_empty_field_in_an_instance_erases_nothing(edgetune, tanks, field):
    tanks["instances"][1] = {"tower": field}
    done = edgetune.run("solve", save(tanks), "--instance", 2, "--json")
    assert "an instance has an empty" in done.stderr
    assert json.loads(done.stdout)["objective"] == edgetune("solve", save(tanks))["objective"]
