"""The rows on penalties that tune themselves. Each prints one Markdown table."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from measure import Bench, print_heading, print_row, run_once

NETWORKS = "Geant2012", "Cogentco", "Kdl"
PROBLEMS = "platoon", "poisson", "opf-24", "opf-73", "opf-118", "poses-csail"
RULES = "grampc", "ada", "sra", "adaptive"


def solved(bench: Bench, runs: list[list[object]], *options: object) -> str:
    found = [run_once(bench.command("solve", *run, *options), 600).output for run in runs]
    if any(one.get("status") != "converged" for one in found):
        return "-"
    return f"{np.mean([one['iterations'] for one in found]):.0f}"


def readings(bench: Bench, network: Path, design: Path) -> list[list[object]]:
    """Four draws of the paper's averaging problem."""
    nodes, random = json.loads(design.read_text())["nodes"], np.random.default_rng(1)
    runs: list[list[object]] = []
    for draw in range(4):
        table = bench.scratch / f"readings-{draw}.csv"
        rows = ([node, random.uniform(1, 5), *random.uniform(0, len(nodes), 3)] for node in nodes)
        table.write_text("node,q,b1,b2,b3\n" + "".join(",".join(map(str, x)) + "\n" for x in rows))
        runs.append([network, "--data", table])
    return runs


def adapt_networks(bench: Bench) -> None:
    print_heading(
        "network", "grouping", "best heuristic", "ρ = 0.1", "3", "100", "3, at 10% loss",
        "failed design", "with the rule",
    )  # fmt: skip
    design = bench.scratch / "design.json"
    for name in NETWORKS:
        network = bench.reference(f"graphml/{name}.graphml")
        for grouping in "edges", "greedy":
            made = bench.result("design", network, "--grouping", grouping, "-o", design)
            runs = readings(bench, network, design)
            alone = "--adapt", "--grouping", grouping, "--gamma"
            failed = "--weights", design, "--without", ",".join(made["critical_link"])
            print_row(
                name,
                grouping,
                f"{made['verdict']['gain'] * made['iterations']:.0f}",
                *(solved(bench, runs, *alone, rho) for rho in (0.1, 3, 100)),
                solved(bench, runs, *alone, 3, "--loss", 0.1),
                solved(bench, runs, *failed),
                solved(bench, runs, *failed, "--adapt"),
            )


def first_two(bench: Bench, name: str) -> list[list[object]]:
    fresh = bench.reference(f"../problems/{name}-fresh.json.gz")
    return [[fresh, "--instance", k, "--tol", 1e-4, "--max-iterations", 5000] for k in (1, 2)]


def adapt_problems(bench: Bench) -> None:
    def count(entry: dict[str, Any]) -> str:
        return f"{entry['iterations']:.0f}" if entry["arrived"] else "-"

    print_heading(
        "problem",
        "ρ = 1",
        "100",
        "10,000",
        "`diagonal`, 100",
        "GRAMPC-D",
        "PowerModelsADA",
        "SRA",
        "ours",
    )
    for name in PROBLEMS:
        runs = first_two(bench, name)
        race = "--weights", "uniform", "--theta", 0.5, "--tol", 1e-4, "--runs", 2
        raced = bench.result("verify", runs[0][0], *race, "--max-iterations", 1000)["contenders"]
        print_row(
            name,
            *(solved(bench, runs, "--adapt", "--gamma", rho) for rho in (1, 100, 10_000)),
            solved(bench, runs, "--adapt", "--gamma", 100, "--metric", "diagonal"),
            *(count(entry) for kind in RULES for entry in raced if entry["kind"] == kind),
        )


def adapt_drift(bench: Bench) -> None:
    """Costs ten times larger make the same iterates as a gamma ten times smaller."""
    print_heading(
        "problem",
        "design",
        "with the rule",
        "costs × 10",
        "with the rule",
        "costs / 10",
        "with the rule",
    )
    design = bench.scratch / "design.json"
    for name in PROBLEMS:
        source = bench.reference(f"../problems/{name}.json.gz")
        gamma = bench.result("design", source, "--tol", 1e-4, "--no-baselines", "-o", design)[
            "gamma"
        ]
        runs = first_two(bench, name)
        settings = (("--weights", design, "--gamma", gamma / factor) for factor in (1, 10, 0.1))
        print_row(name, *(solved(bench, runs, *x, *y) for x in settings for y in ([], ["--adapt"])))
