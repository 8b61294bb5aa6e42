"""The figures of the reference folder, measured by its independent oracle."""

import csv
import importlib.util
import json
import math
import os
import re
import statistics
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

SHARED = Path(os.environ.get("EDGETUNE_SHARED") or ".")
NETWORKS = SHARED / "networks"
pytestmark = pytest.mark.skipif(
    not os.environ.get("EDGETUNE_SHARED"), reason="EDGETUNE_SHARED is not set"
)


# Files outside the HIF schema whose fault cannot change the hypergraph.
TOLERATED = {
    *(
        "bad_edge_field",
        "bad_incidence_field",
        "bad_network_type",
        "bad_node_field",
        "bad_node_float",
    ),
    *(
        "bad_top_level_field",
        "extra_fields_with_direction",
        "invalid_direction_value",
        "metadata_as_list",
    ),
    *("single_incidence_with_direction_not_in_enum", "single_incidence_with_weight_as_string"),
}


def rows(name):
    if not os.environ.get("EDGETUNE_SHARED"):
        return [{"file": "none"}]
    with open(SHARED / name, newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def each_row(name):
    return pytest.mark.parametrize("row", rows(name), ids=lambda r: "-".join(list(r.values())[:2]))


def network_of(row):
    return NETWORKS / row["network"], "--grouping", row["grouping"].replace("-", "greedy")


def module_at(name):
    spec = importlib.util.spec_from_file_location(name, SHARED / f"{name}.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture(scope="module")
def oracle():
    return module_at("oracle")


@each_row("reference/counts.tsv")
def test_counts(edgetune, row):
    info = edgetune("info", NETWORKS / row["file"])
    for key in ("nodes", "edges", "components"):
        assert str(info[key] or "-") == row[key]


@each_row("inputs/expected.tsv")
def test_inputs(edgetune, row):
    path = SHARED / "inputs" / row["file"]
    if row["nodes_edges_components"] == "refused":
        causes = {"short-row": "line 3", "truncated": "4 entries promised, 2 found"}
        assert causes.get(path.stem, "size limit") in edgetune.refusal("info", path)
        return
    info = edgetune("info", path)
    assert "{nodes} {edges} {components}".format(**info) == row["nodes_edges_components"]
    if "each weight is" in row["why"]:
        rates = edgetune("rate", path, "--weights", "given", "--grouping", "edges")
        assert rates["mean_degree"] == pytest.approx(2 * float(row["why"].split()[-1]))


@each_row("misreads/expected.tsv")
def test_misreads(edgetune, row):
    done = edgetune.run("info", SHARED / "misreads" / row["file"], "--json")
    info = json.loads(done.stdout or "{}")
    counts = " ".join(str(info.get(key) or "-") for key in ("nodes", "edges", "components"))
    said = done.stderr.replace(row["file"], "")
    assert counts == row["nodes_edges_components"] or (
        row["or_says"] and re.search(row["or_says"], said)
    )


@each_row("reference/spectra.tsv")
def test_heuristic_spectra(edgetune, row):
    for weights in ("betweenness", "uniform"):
        rates = edgetune("rate", *network_of(row), "--weights", weights, "--gamma", 2)
        for key in ("lambda2", "lambda_max", "max_degree"):
            assert rates[key] == pytest.approx(float(row[f"{weights}_{key}"]), rel=1e-6)
    assert (rates["groups"], rates["incidences"]) == (int(row["groups"]), int(row["incidences"]))
    gap = 1 - float(row["uniform_certified_rate"])
    assert rates["certified_gap"] == pytest.approx(gap, rel=1e-6)


@each_row("reference/spectra.tsv")
@pytest.mark.parametrize("objective", ["bound", "ratio", "connectivity"])
def test_spectral_objectives(edgetune, oracle, row, objective):
    made = edgetune("design", *network_of(row), "--objective", objective, "-o", "design.json")
    best = float(row[f"best_{objective}"])
    assert oracle.spectrum(*oracle.read_design("design.json")[:2])[objective] >= 0.99 * best
    assert made.get("upper_bound", best) >= best * (1 - 1e-7)


@each_row("reference/large.tsv")
def test_large_networks(edgetune, oracle, row):
    if row["best_ratio"] == "-":
        rates = edgetune("rate", *network_of(row))
        assert rates["groups"] == int(row["groups"])
        for key in ("lambda2", "lambda_max"):
            assert rates[key] == pytest.approx(float(row[f"uniform_{key}"]), rel=1e-8)
        return
    for objective in ("bound", "ratio"):
        edgetune("design", *network_of(row), "--objective", objective, "-o", "design.json")
        value = oracle.spectrum(*oracle.read_design("design.json")[:2])[objective]
        assert value >= 0.95 * float(row[f"best_{objective}"])


def test_iterations(edgetune, oracle):
    logs = []
    for row in rows("reference/iterations.tsv"):
        edgetune("design", *network_of(row), "-o", "design.json")
        graph, weights, file = oracle.read_design("design.json")
        problems = oracle.averaging_problems(graph.n, 10 if graph.n < 1000 else 2)
        loose, tight = (
            oracle.iterations(graph, weights, file["gamma"], file["theta"], problems, tolerance)
            for tolerance in (1e-6, 1e-10)
        )
        assert loose <= 1.1 * float(row["target"]) + 1, row
        assert tight <= 2.2 * loose, row
        logs.append(math.log(loose / float(row["target"])))
    print(f"geometric mean of iterations / target: {math.exp(np.mean(logs)):.3f}")
    assert np.mean(logs) <= 0


def test_matched_trees(edgetune, oracle):
    for row in rows("reference/trees.tsv"):
        if row["network"].startswith("generate"):
            continue
        network = NETWORKS / row["network"], "--grouping", row["grouping"]
        made = edgetune("design", *network, "--curvature", "1,1", "-o", "design.json")
        assert made["diameter"] == int(row["diameter"]), row
        graph, weights, file = oracle.read_design("design.json")
        q, b = oracle.averaging_problems(graph.n, 2)
        problems = np.ones_like(q), b
        count = oracle.iterations(graph, weights, file["gamma"], file["theta"], problems)
        assert count <= 1.05 * float(row["tree_known"]) + 1, row


def test_solve_and_certificate_agree_with_the_oracle(edgetune, oracle):
    network = NETWORKS / "mtx/karate.mtx"
    table = "".join(f"{node},{1 + node % 3},{4 + node % 5}\n" for node in range(1, 35))
    Path("range.csv").write_text("node,alpha,beta\n" + table)
    made = edgetune("design", network, "--curvature", "range.csv", "-o", "design.json")
    graph, weights, file = oracle.read_design("design.json")
    parameters = file["gamma"], file["theta"]
    certified = oracle.certified_rate(graph, weights, *np.array(file["curvature"]), *parameters)
    assert made["certified_rate"] == pytest.approx(certified, rel=1e-7)
    least = oracle.global_rate(graph, weights, *np.array(file["curvature"]), *parameters)
    assert 0.97 * (1 - least) <= made["global_gap"] <= 1 - least

    q, b = problem = oracle.averaging_problems(graph.n, 1)
    np.savetxt("data.csv", np.column_stack([range(1, 35), q[:, 0], b[:, 0]]), delimiter=",")
    edgetune("solve", network, "--weights", "design.json", "--data", "data.csv", "--trace", "t.csv")
    errors = np.loadtxt("t.csv", delimiter=",", skiprows=1)[:, 1]
    for error in errors:
        for tolerance in (error * (1 + 1e-7), max(error * (1 - 1e-7), 1e-6)):
            expected = oracle.iterations(graph, weights, *parameters, problem, tolerance)
            assert np.argmax(errors < tolerance) + 1 == expected


@pytest.mark.parametrize("name", ["Abilene", "Cogentco", "Geant2012"])
def test_gml_equals_graphml(edgetune, name):
    gml, graphml = (edgetune("rate", NETWORKS / f"{x}/{name}.{x}") for x in ("gml", "graphml"))
    assert gml == graphml


def test_hif_suite(edgetune):
    compliant = list(NETWORKS.glob("hif/compliant/*.json"))
    assert compliant
    for path in compliant:
        nodes = {
            str(x["node"])
            for key in ("nodes", "incidences")
            for x in json.loads(path.read_text()).get(key, [])
        }
        assert edgetune("info", path)["nodes"] == len(nodes)
    for path in NETWORKS.glob("hif/non-compliant/*.json"):
        if path.stem in TOLERATED:
            assert edgetune("info", path)["format"] == "hif"
        else:
            assert path.name in edgetune.refusal("info", path)


@each_row("reference/problems.tsv")
def test_problems(edgetune, row):
    """The benchmark's row `penalties` has the diagonal designs and opf-588 too."""
    path = SHARED / "problems" / f"{row['problem']}.json.gz"
    over = NETWORKS / "graphml/Geant2012.graphml", "--grouping", "edges", "--problem"
    edgetune(
        "design",
        *(over if row["problem"].startswith("fit") else ()),
        path,
        "--tol",
        1e-4,
        "-o",
        "design.json",
    )
    oracle = module_at("problem_oracle")
    fresh = oracle.read_json(path.with_name(f"{row['problem']}-fresh.json.gz"))
    counts = oracle.iterations(oracle.read_json("design.json"), fresh, 1e-4)
    assert np.mean(counts) <= 1.25 * float(row["matrix"])
    Path("fresh.json").write_text(json.dumps(fresh))
    ours = edgetune("solve", "fresh.json", "--weights", "design.json", "--tol", 1e-4)
    assert abs(ours["iterations"] - counts[0]) <= 1


@pytest.mark.parametrize("name", ["opf-24", "platoon", "poses-csail"])
def test_a_coordinator_by_the_oracle(edgetune, name):
    (row,) = (row for row in rows("reference/coordinator.tsv") if row["problem"] == name)
    path = SHARED / "problems" / f"{name}.json.gz"
    job = "--grouping", "coordinator", "--tol", 1e-4, "--no-baselines"
    edgetune("design", path, *job, "-o", "design.json")
    oracle = module_at("problem_oracle")
    fresh = oracle.read_json(path.with_name(f"{name}-fresh.json.gz"))
    counts = oracle.iterations(oracle.read_json("design.json"), fresh, 1e-4)
    assert np.mean(counts) <= 1.25 * min(float(row[x]) for x in ("released", "matched", "refined"))


@pytest.mark.parametrize("network", ["mtx/karate.mtx", "graphml/Geant2012.graphml"])
def test_conditions(edgetune, oracle, network):
    """The benchmark's row `conditions` has the other networks."""

    def designed(*options):
        made = edgetune(
            "design", NETWORKS / network, "--grouping", "edges", *options, "-o", "d.json"
        )
        graph, weights, file = oracle.read_design("d.json")
        return made, (graph, weights, file["gamma"], file["theta"])

    made, method = designed("--loss", 0.05)
    problems = oracle.averaging_problems(method[0].n, 40)
    lossy = oracle.two_way_iterations(*method, problems, lambda link: 0.05)
    assert lossy == pytest.approx(made["iterations"], 0.05)

    made, method = designed("--curvature", "1,100")
    for share in (0, 0.1, 0.5, 0.9, 1):
        q = np.where(np.random.default_rng(1).random((method[0].n, 1, 1)) < share, 100.0, 1.0)
        count = oracle.iterations(*method, (q * np.ones((1, 40, 1)), problems[1]))
        assert count <= 1.25 * made["worst_iterations"]


@each_row("reference/mixing.tsv")
def test_mixing(edgetune, row):
    for rule, best in list(row.items())[1:]:
        made = edgetune("mix", NETWORKS / row["network"], "--rule", rule.replace("_", "-"))
        assert made["gap"] == pytest.approx(float(best), rel=0.01)
        assert made["upper_bound"] >= float(best) * (1 - 1e-5)


def test_fewest_links(edgetune, oracle):
    """Its counts are means over random problems, and so uncertain by a percent or two."""
    ratios = []
    for row in rows("reference/links.tsv"):
        options = "--grouping", "edges", "--links", "fewest", "-o", "d.json"
        made = edgetune("design", NETWORKS / row["network"], *options)
        graph, weights, file = oracle.read_design("d.json")
        problems = oracle.averaging_problems(graph.n, 100)
        count = oracle.iterations(graph, weights, file["gamma"], file["theta"], problems)
        ratios.append(2 * made["links"] * count / float(row["fewest_messages"]))
    assert max(ratios) <= 1.03, ratios
    assert np.mean(ratios) <= 1, ratios


def fault(edgetune, name):
    path = SHARED / "faults" / name
    if path.suffix != ".m":
        return path
    edgetune("problem", "opf", path, "-o", "opf.json")
    return "opf.json"


@pytest.mark.parametrize(
    "row",
    [row for row in rows("faults/expected.tsv") if row.get("job") == "solve"],
    ids=lambda row: row["file"],
)
def test_faults_in_solve(edgetune, row):
    done = edgetune.run("solve", fault(edgetune, row["file"]), *row["options"].split(), "--json")
    if done.returncode == 0:
        assert json.loads(done.stdout)["objective"] == pytest.approx(float(row["right"]), rel=1e-5)
    else:
        assert row["or_says"] and re.search(row["or_says"], done.stderr)


@pytest.mark.parametrize(
    "name",
    [
        "slack-limit.json",
        "same-optimum.json",
        "own-instance-stalls.json",
        "design-aborts.json",
        "copies-said-unsolvable.json",
        "huge-rating.m",
    ],
)
def test_faults_in_design(edgetune, name):
    made = edgetune("design", path := fault(edgetune, name), "-o", "design.json")
    assert 1e-9 < made["gamma"] < 1e9
    assert edgetune("solve", path, "--weights", "design.json")["iterations"] < 1000


def rows_of_jobs(folder, *jobs):
    listed = rows(f"{folder}/expected.tsv")
    chosen = [row | {"folder": folder} for row in listed if row.get("job", jobs[0]) in jobs]
    return [pytest.param(row, id=row["file"]) for row in chosen]


@pytest.mark.parametrize(
    "row", rows_of_jobs("faults", "info", "opf", "regression") + rows_of_jobs("reported", "info")
)
def test_faults_in_files(edgetune, row):
    path, options = SHARED / row["folder"] / row["file"], row["options"].split()
    job = {
        "info": ("info", path),
        "opf": ("problem", "opf", path, "-o", "p.json"),
        "regression": ("problem", "regression", path.with_name("ring-4.csv"), path, "-o", "p.json"),
    }[row["job"]]
    done = edgetune.run(*job, *options, "--json")
    if row["or_says"] and re.search(row["or_says"], done.stderr):
        return
    assert done.returncode == 0, done.stderr
    if row["job"] == "info":
        found = [json.loads(done.stdout)[key] or "-" for key in ("nodes", "edges", "components")]
        assert " ".join(map(str, found)) == row["right"]
    elif row["job"] == "opf":
        assert edgetune("solve", "p.json")["objective"] == pytest.approx(
            float(row["right"]), rel=1e-5
        )
    else:
        assert edgetune("solve", "p.json")["variables"] == row["right"].split()


@pytest.mark.parametrize("row", rows_of_jobs("reported", "files", "python"))
def test_reported_models(root, row):
    path = SHARED / "reported" / row["file"]
    script = [path.with_name("run_files.py"), path] if row["job"] == "files" else [path]
    environment = os.environ | {"PYTHONPATH": str(root / "build" / "python")}
    done = subprocess.run(
        [sys.executable, *script], capture_output=True, text=True, env=environment
    )
    if done.returncode != 0:
        assert row["or_says"] and re.search(row["or_says"], done.stderr.splitlines()[-1])
        return
    printed = done.stdout.split()[row["job"] == "files"]
    assert float(printed) == pytest.approx(float(row["right"]), rel=1e-4)


@pytest.mark.parametrize("row", rows_of_jobs("reported", "warm"))
def test_reported_warm_starts(edgetune, row):
    folder, words = SHARED / "reported", row["options"].split()
    options = {
        flag: folder / value if flag == "--shift" else value
        for flag, value in zip(words[::2], words[1::2], strict=True)
    }
    problem = folder / row["file"]
    job = "design", problem, "--start", "warm", "-o", "design.json"
    made = edgetune(*job, *(word for pair in options.items() for word in pair))
    loop = "solve", problem, "--weights", "design.json", "--start", "warm"
    loop += tuple(
        w for flag in ("--shift", "--tol") if flag in options for w in (flag, options[flag])
    )
    counts = [edgetune(*loop, "--instance", k + 1)["iterations"] for k in range(made["instances"])]
    assert np.mean(counts) <= float(row["right"])
    assert made["iterations"] == pytest.approx(np.mean(counts[1:]), rel=0.3)


def worst_failure(oracle, graph, weights, *parameters):
    problems, worst = oracle.averaging_problems(graph.n, 2), 0
    for link in {oracle.link_of(graph, k) for k in range(len(weights))} - {None}:
        rest, kept = oracle.without_link(graph, weights, link)
        incidences = rest.parts(kept)[2]
        if connected_components(incidences @ incidences.T)[0] == 1:
            worst = max(worst, oracle.iterations(rest, kept, *parameters, problems, limit=2000))
    return worst


def test_outages(edgetune, oracle):
    intact, failed = [], []
    for row in rows("reference/outages.tsv"):
        made = edgetune("design", *network_of(row), "--redundant", "-o", "d.json")
        graph, weights, file = oracle.read_design("d.json")
        method = graph, weights, file["gamma"], file["theta"]
        count = oracle.iterations(*method, oracle.averaging_problems(graph.n, 10))
        worst = worst_failure(oracle, *method)
        assert worst <= 1.1 * float(row["uniform_worst"])
        assert made["failure_iterations"] == pytest.approx(worst, 0.25)
        assert made["verdict"]["gain"] > 1
        intact.append(count / float(row["hardened"]))
        failed.append(worst / float(row["hardened_worst"]))
    assert statistics.geometric_mean(intact) <= 1.05
    assert statistics.geometric_mean(failed) <= 1


@pytest.mark.parametrize("grouping", ["edges", "greedy"])
def test_the_default_in_the_field(edgetune, oracle, grouping):
    job = "design", NETWORKS / "graphml/Geant2012.graphml", "--grouping", grouping, "-o", "d.json"

    def designed(*options):
        made = edgetune(*job, *options)
        graph, weights, file = oracle.read_design("d.json")
        return made, (graph, weights, file["gamma"], file["theta"])

    made, method = designed()
    graph, uniform = method[0], made["baselines"][0]
    equal = graph, np.ones(len(method[1])), uniform["published_gamma"], uniform["theta"]
    assert worst_failure(oracle, *method) <= 4 * worst_failure(oracle, *equal)
    problems = oracle.averaging_problems(graph.n, 20)
    lossy = oracle.two_way_iterations(*method, problems, lambda link: 0.02)
    assert lossy <= 1.3 * oracle.iterations(*method, problems)

    made, method = designed("--loss", 0.3)
    lossy = oracle.two_way_iterations(*method, problems, lambda link: 0.3)
    assert oracle.iterations(*method, problems) <= lossy == pytest.approx(made["iterations"], 0.08)

    made, method = designed("--budget", 10)
    assert oracle.budget_error(*method, problems, 10) == pytest.approx(made["budget_error"], 0.2)


@pytest.mark.parametrize(("budget", "most"), [(5, 6.7e-3), (10, 1.6e-3)])
def test_a_controllers_budget(edgetune, budget, most):
    folder, oracle = SHARED / "problems", module_at("problem_oracle")
    plain = "--symmetric", "--metric", "diagonal", "--theta", 0.5
    warm = "--start", "warm", "--shift", folder / "cars-shift.csv"
    edgetune("design", folder / "cars.json.gz", *plain, *warm, "--budget", budget, "-o", "d.json")
    with open(folder / "cars-shift.csv", newline="") as file:
        shift = dict(list(csv.reader(file))[1:])
    fresh = oracle.read_json(folder / "cars-fresh.json.gz")
    assert oracle.budget_error(oracle.read_json("d.json"), fresh, budget, shift) <= most
