"""The rows on dropped links, designed groups and mixing matrices."""

import math
import statistics
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
from measure import Bench, print_heading, print_row
from quality import NETWORKS, label_of
from speed import comparison_heading, peer, print_comparison

SMALL = (
    "synthetic/barbell-10-3.txt",
    "synthetic/grid-8.txt",
    "mtx/karate.mtx",
    "graphml/Geant2012.graphml",
    "gml/germany50.gml",
    "synthetic/geometric-100.txt",
    "matpower/pglib_opf_case118_ieee.m",
)


def links(bench: Bench) -> None:
    """Each cell has links / iterations / messages."""

    def cell(made: dict[str, Any]) -> str:
        return f"{made['links']:,} / {made['iterations']:.1f} / {made['messages']:,.0f}"

    print_heading("network", "whole", "`fewest`", "× the time", "with `--redundant`")
    for network in (*map(bench.reference, SMALL), bench.generated("geometric", 3000)):
        pairs = "design", network, "--grouping", "edges"
        whole, fewest = bench.edgetune(*pairs), bench.edgetune(*pairs, "--links", "fewest")
        redundant = bench.result(*pairs, "--links", "fewest", "--redundant")
        slower = f"{fewest.seconds / whole.seconds:.1f}"
        print_row(
            label_of(network), cell(whole.output), cell(fewest.output), slower, cell(redundant)
        )


def groups(bench: Bench) -> None:
    print_heading("network", "`greedy`", "`designed`", "× the iterations", "× the messages")
    ratios = []
    for network in map(bench.reference, NETWORKS):
        greedy, designed = (
            bench.result("design", network, "--grouping", name) for name in ("greedy", "designed")
        )
        ratios.append([designed[key] / greedy[key] for key in ("iterations", "messages")])
        counts = (f"{made['iterations']:.1f}" for made in (greedy, designed))
        print_row(label_of(network), *counts, *(f"{ratio:.2f}" for ratio in ratios[-1]))
    means = (f"{statistics.geometric_mean(column):.2f}" for column in zip(*ratios, strict=True))
    print_row("geometric mean", "", "", *means)


def mixing(bench: Bench) -> None:
    def reached(made: dict[str, Any]) -> str:
        metropolis = made["baselines"][0]["gap"]
        return f"{made['gap']:.4g}, bound {made['upper_bound']:.4g}, Metropolis {metropolis:.4g}"

    network = bench.reference("synthetic/geometric-1000.txt")
    comparison_heading()
    ours, theirs = bench.edgetune("mix", network), peer(bench, "mixing", network, "sdpa")
    print_comparison("`stochastic`, geometric-1000", "edgetune", ours, ours, reached(ours.output))
    print_comparison("", "SDPA", theirs, ours, f"{theirs.output.get('gap', 0):.4g}")
    for path, rule in (
        (network, "fastest"),
        (bench.generated("geometric", 100_000), "stochastic"),
        (bench.generated("preferential", 100_000), "stochastic"),
    ):
        run = bench.edgetune("mix", path, "--rule", rule)
        print_comparison(f"`{rule}`, {path.stem}", "edgetune", run, run, reached(run.output))


def methods(bench: Bench) -> None:
    names = "metropolis", "best-constant", "stochastic", "fastest", "fastest (lazy)"
    print_heading("network", "method", *names, "WHADMM on `edges`")
    for network in map(bench.reference, (SMALL[3], SMALL[-1])):
        for method in ("gossip", "extra", "nids", "gradient-tracking"):
            race = bench.result("verify", network, "--method", method, "--grouping", "edges")
            counts = {
                entry["name"]: f"{entry['iterations']:.0f}" if entry["arrived"] else "never"
                for entry in race["contenders"]
            }
            cells = (counts.get(name, "–") for name in (*names, "designed WHADMM"))
            print_row(label_of(network), method, *cells)


def tvopt_rounds(adjacency: Any, weights: Any) -> float:
    """Of its average_consensus, from 10 random starts. Its default weights are Metropolis."""
    from tvopt import distributed_solvers, networks

    network = networks.Network(adjacency, weights)
    counts = []
    for start in np.random.default_rng(1).uniform(0, 1, (10, len(adjacency))):
        x, rounds = start, 0
        while np.linalg.norm(x - start.mean()) > 1e-6 * start.mean() * math.sqrt(len(start)):
            x, rounds = distributed_solvers.average_consensus(network, x, 1), rounds + 1
        counts.append(rounds)
    return statistics.mean(counts)


def gossip(bench: Bench) -> None:
    def matrix(network: Path, rule: str) -> Any:
        bench.result("mix", network, "--rule", rule, "-o", bench.scratch / "W.mtx")
        return scipy.io.mmread(bench.scratch / "W.mtx").toarray()

    print_heading("gossip in tvopt", "its Metropolis weights", "`stochastic`", "`fastest`")
    for network in map(bench.reference, SMALL[:4]):
        adjacency = (matrix(network, "metropolis") > 0).astype(float)
        np.fill_diagonal(adjacency, 0)
        rivals = None, matrix(network, "stochastic"), matrix(network, "fastest")
        print_row(label_of(network), *(f"{tvopt_rounds(adjacency, w):.0f}" for w in rivals))
