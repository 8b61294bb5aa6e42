"""The rows that count iterations. Each prints one Markdown table."""

import itertools
from pathlib import Path
from typing import Any

from measure import Bench, print_heading, print_row

NETWORKS = (
    "synthetic/path-30.txt",
    "synthetic/barbell-10-3.txt",
    "synthetic/grid-8.txt",
    "mtx/karate.mtx",
    "graphml/Geant2012.graphml",
    "matpower/pglib_opf_case118_ieee.m",
    "graphml/Cogentco.graphml",
    "matpower/pglib_opf_case300_ieee.m",
    "graphml/Kdl.graphml",
)
GROUPINGS = "edges", "greedy"
HEURISTICS = "uniform", "betweenness"
OBJECTIVES = "bound", "ratio", "iterations"


def fewest(rows: list[dict[str, Any]], name: str, key: str = "iterations") -> str:
    """Betweenness gets the better of its two normalizations."""
    counts = [row[key] for row in rows if row["name"].startswith(name) and row[key]]
    return f"{min(counts):.1f}" if counts else "–"


def objectives(bench: Bench) -> None:
    print_heading("network", "grouping", *HEURISTICS, *(f"`{name}`" for name in OBJECTIVES))
    for network in map(bench.reference, NETWORKS):
        for grouping in GROUPINGS:
            job = "design", network, "--grouping", grouping, "--objective"
            made = [bench.result(*job, name) for name in OBJECTIVES]
            theirs = (fewest(made[-1]["baselines"], name) for name in HEURISTICS)
            ours = (f"{design['iterations']:.1f}" for design in made)
            print_row(label_of(network), grouping, *theirs, *ours)


def problems(bench: Bench) -> None:
    network = bench.reference("graphml/Cogentco.graphml")
    print_heading("problem", "grouping", *HEURISTICS, "`ratio`", "`iterations`")
    for problem, grouping in itertools.product(("least-squares", "logistic"), GROUPINGS):
        race = bench.result("verify", network, "--grouping", grouping, "--problem", problem)
        tuned = [row for row in race["contenders"] if row["tuning"] == "relaxed" and row["arrived"]]
        print_row(problem, grouping, *(fewest(tuned, x) for x in HEURISTICS + OBJECTIVES[1:]))


def conditions(bench: Bench) -> None:
    """Each cell has the design, and then the best heuristic, tuned for the same condition."""
    cases = (
        ("iterations", "--theta", 0.5),
        ("iterations", "--tol", 1e-2),
        ("worst_iterations", "--curvature", "1,100"),
    )
    print_heading("network", *(f"`{flag} {value}`" for _, flag, value in cases), "certified")
    for network in map(bench.reference, NETWORKS):
        pairs = network, "--grouping", "edges"
        cells = []
        for key, *options in cases:
            made = bench.result("design", *pairs, *options)
            cells.append(f"{made[key]:.1f} / {fewest(made['baselines'], '', key)}")
        wide = *pairs, "--curvature", "1,100", "--weights", "uniform"
        rates = bench.result("rate", *wide)
        gamma, theta = rates["best_certified_gamma"], rates["best_certified_theta"]
        uniform = bench.result("design", *wide, "--gamma", gamma, "--theta", theta)
        print_row(label_of(network), *cells, f"{uniform['worst_iterations']:.1f}")


def paper(bench: Bench) -> None:
    experiments = [x for x in bench.result("reproduce")["experiments"] if x["nodes"] != 41]
    graphs = (f"path {x['path']}, n = {x['nodes']}" for x in experiments)
    print_heading("algorithm", "grouping", "θ", *graphs)
    for rows in zip(*(x["contenders"] for x in experiments), strict=True):
        theta = "½" if rows[0]["tuning"] == "plain" else "best"
        counts = (f"{row['iterations']:.1f}" for row in rows)
        print_row(rows[0]["name"], rows[0]["grouping"], theta, *counts)


def label_of(network: Path) -> str:
    return network.stem.replace("pglib_opf_", "")
